import { useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import type { Reply } from '@errata/api-client';
import { ISSUE, queries } from '../api';
import { term } from '../search/terms';
import { shareStyle } from '../ui/chart';
import { formatShare, plural } from '../ui/format';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { issueRoute } from './route';

const TAGS = `${ISSUE}/tags` as const;
const BESIDE_THE_EVENT = { keys: 4, values: 3 };

type Breakdown = Reply<typeof TAGS>[number];

export function AllTags(): ReactNode {
  const tags = useQuery(queries.get(TAGS, { path: issueRoute.useParams() }));
  return (
    <Loaded query={tags}>
      {(breakdowns) => (
        <div className="issue-tab tag-cards">
          {breakdowns.map((breakdown) => (
            <div key={breakdown.key} className="card padded column tight">
              <div className="row">
                <h2 className="truncate">{breakdown.key}</h2>
                <span className="badge push">{plural(breakdown.distinctCount, 'value')}</span>
              </div>
              <Shares breakdown={breakdown} />
              {breakdown.isSampled && (
                <p className="soft small">Of the latest {plural(breakdown.eventCount, 'event')}.</p>
              )}
            </div>
          ))}
        </div>
      )}
    </Loaded>
  );
}

/** The tags in which the events differ, but not so much that each has a value of its own. */
export function TopTags(): ReactNode {
  const { data = [] } = useQuery(queries.get(TAGS, { path: issueRoute.useParams() }));
  const telling = data.filter(({ distinctCount, total }) => distinctCount > 1 && distinctCount <= total / 2);
  if (telling.length === 0) return null;
  return (
    <Section title="Across all events">
      {telling.slice(0, BESIDE_THE_EVENT.keys).map((breakdown) => (
        <div key={breakdown.key} className="shares">
          <p className="soft small">{breakdown.key}</p>
          <Shares breakdown={{ ...breakdown, values: breakdown.values.slice(0, BESIDE_THE_EVENT.values) }} />
        </div>
      ))}
    </Section>
  );
}

function Shares({ breakdown: { key, total, values } }: { breakdown: Breakdown }): ReactNode {
  return (
    <div className="shares">
      {values.map(({ value, count }) => (
        <Link
          key={value}
          from="/projects/$projectId/issues/$issueId"
          search={{ tab: 'events', query: term(key, value) }}
          className="share"
          style={shareStyle(count, total)}
          title={`${value}: ${plural(count, 'event')}`}
        >
          <span className="truncate">{value || '(empty)'}</span>
          <span>{formatShare(count, total)}</span>
        </Link>
      ))}
    </div>
  );
}
