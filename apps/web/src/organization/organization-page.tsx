import { useQuery } from '@tanstack/react-query';
import { getRouteApi, Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { ORG, queries } from '../api';
import { keyOf } from '../search-params';
import { PageBar, Subpages } from '../ui/page';
import { Loaded } from '../ui/states';
import { OrganizationAuditLog } from './audit-log';
import { General } from './general';
import { Members } from './members';
import { isAtLeast } from './roles';
import { Usage } from './usage';

const TABS = {
  members: { name: 'Members', Content: Members, least: 'viewer' },
  usage: { name: 'Usage', Content: Usage, least: 'viewer' },
  audit: { name: 'Audit log', Content: OrganizationAuditLog, least: 'admin' },
  general: { name: 'General', Content: General, least: 'viewer' },
} as const;

const route = getRouteApi('/signed-in/shell/orgs/$slug');

export function OrganizationPage(): ReactNode {
  const organization = useQuery(queries.get(ORG, { path: route.useParams() }));
  const { Content } = TABS[keyOf(TABS, route.useSearch().tab) ?? 'members'];
  return (
    <>
      <PageBar title={organization.data?.name ?? 'Organisation'} />
      <Loaded query={organization}>
        {(organization) => (
          <>
            <Subpages label="Organisation">
              {Object.entries(TABS).map(
                ([key, { name, least }]) =>
                  isAtLeast(organization.role, least) && (
                    <Link
                      key={key}
                      from="/orgs/$slug"
                      search={{ tab: key === 'members' ? undefined : key }}
                      activeOptions={{ explicitUndefined: true }}
                    >
                      {name}
                    </Link>
                  ),
              )}
            </Subpages>
            <div className="document column">
              <Content key={organization.id} organization={organization} />
            </div>
          </>
        )}
      </Loaded>
    </>
  );
}
