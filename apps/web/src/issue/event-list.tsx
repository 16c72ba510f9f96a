import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, ISSUE, queries } from '../api';
import { keyOf } from '../search-params';
import { QueryBox, type Suggester } from '../search/query-box';
import { BarChart } from '../ui/chart';
import { formatPrecise } from '../ui/format';
import { Item, List } from '../ui/list';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { Tabs } from '../ui/tabs';
import { issueRoute } from './route';

const INTERVALS = { hour: '24 hours', day: '30 days' };

export function EventList(): ReactNode {
  const path = issueRoute.useParams();
  const search = issueRoute.useSearch();
  const navigate = issueRoute.useNavigate();
  const { query = '' } = search;
  const interval = keyOf(INTERVALS, search.interval) ?? 'hour';
  const timeline = useQuery(queries.get(`${ISSUE}/timeline`, { path, query: { interval } }));
  const events = useInfiniteQuery(queries.pages(`${ISSUE}/events`, { path, query: { query, limit: 50 } }));
  const refine = (changes: typeof search): void =>
    void navigate({ search: { ...search, ...changes }, resetScroll: false });

  const suggester: Suggester = {
    id: [path.projectId, path.issueId],
    async suggest(key) {
      const tags = await unwrap(api.GET(`${ISSUE}/tags`, { params: { path, query: { values: 100 } } }));
      if (!key) return tags.map((tag) => tag.key);
      return tags.find((tag) => tag.key === key)?.values.map(({ value }) => value) ?? [];
    },
  };

  return (
    <div className="issue-tab column">
      <Section
        title="Over time"
        actions={
          <Tabs label="Period" options={INTERVALS} value={interval} onChange={(interval) => refine({ interval })} />
        }
      >
        <Loaded query={timeline} rows={1}>
          {(counts) => (
            <BarChart
              noun="event"
              bars={counts.map(({ time, count }) => ({ time, parts: [{ name: 'events', count }] }))}
            />
          )}
        </Loaded>
      </Section>
      <div className="column tight">
        <QueryBox
          label="Search this issue's events"
          value={query}
          suggester={suggester}
          onSearch={(query) => refine({ query })}
        />
        <List query={events} searched={query} empty="No stored event matches.">
          {({ eventId, timestamp, message, user, environment, release }) => (
            <Item
              key={eventId}
              name={
                <Link
                  from="/projects/$projectId/issues/$issueId"
                  search={{ event: eventId }}
                  className="plain-link truncate"
                >
                  <strong>{formatPrecise(timestamp)}</strong> {message}
                </Link>
              }
              about={[eventId.slice(0, 8), environment, release, user && `user ${user}`].filter(Boolean).join(' · ')}
            />
          )}
        </List>
      </div>
    </div>
  );
}
