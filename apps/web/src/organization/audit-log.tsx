import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Reply } from '@errata/api-client';
import { ORG, queries, type Organization } from '../api';
import { formatMoment, inWords } from '../ui/format';
import { List } from '../ui/list';
import { Section } from '../ui/page';
import { Properties } from '../ui/properties';
import { RelativeTime } from '../ui/time';

export function OrganizationAuditLog({ organization: { slug } }: { organization: Organization }): ReactNode {
  const entries = useInfiniteQuery(queries.pages(`${ORG}/audit-log`, { path: { slug }, query: { limit: 50 } }));
  return (
    <Section title="Audit log" about="Who changed what, newest first.">
      <List query={entries} empty="Nothing has been changed.">
        {(entry) => <AuditEntry key={entry.id} entry={entry} />}
      </List>
    </Section>
  );
}

export function AuditEntry({ entry }: { entry: Reply<'/api/v1/me/audit-log'>[number] }): ReactNode {
  const { action, actor, credential, address, route, target, fields, createdAt } = entry;
  return (
    <li>
      <details className="disclosure">
        <summary className="list-item">
          {action}
          <span className="soft small">
            {actor} · {inWords(credential).toLowerCase()} · <RelativeTime time={createdAt} />
          </span>
        </summary>
        <div className="list-item">
          <Properties
            values={{ time: formatMoment(createdAt), route, address: address ?? undefined, target, fields }}
            isCode
          />
        </div>
      </details>
    </li>
  );
}
