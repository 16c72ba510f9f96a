import { getRouteApi, Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { useIsAdmin, useProject } from '../projects/current';
import { keyOf } from '../search-params';
import { PageBar, Subpages } from '../ui/page';
import { General } from './general';
import { GroupingRules } from './grouping-rules';
import { Keys } from './keys';
import { Removal } from './removal';

const TABS = {
  general: { name: 'General', Content: General },
  keys: { name: 'Keys', Content: Keys },
  grouping: { name: 'Grouping', Content: GroupingRules },
};

const ADMIN_TABS = { ...TABS, removal: { name: 'Erase and delete', Content: Removal } };

const route = getRouteApi('/signed-in/shell/projects/$projectId/settings');

export function SettingsPage(): ReactNode {
  const tabs = useIsAdmin(useProject()) ? ADMIN_TABS : TABS;
  const { Content } = tabs[keyOf(tabs, route.useSearch().tab) ?? 'general'];
  return (
    <>
      <PageBar title="Settings" />
      <Subpages label="Settings">
        {Object.entries(tabs).map(([key, { name }]) => (
          <Link
            key={key}
            from="/projects/$projectId/settings"
            search={{ tab: key === 'general' ? undefined : key }}
            activeOptions={{ explicitUndefined: true }}
          >
            {name}
          </Link>
        ))}
      </Subpages>
      <div className="document column">
        <Content />
      </div>
    </>
  );
}
