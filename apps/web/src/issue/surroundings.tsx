import { useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { LOGS, PROJECT, queries, type IssueEvent } from '../api';
import { LogLink } from '../logs/log-line';
import { useProject } from '../projects/current';
import { QueryWarnings } from '../search/query-warnings';
import { term } from '../search/terms';
import { Waterfall } from '../traces/waterfall';
import { Section } from '../ui/page';

const AROUND_MS = { before: 60_000, after: 2000 };
const SHOWN_LOGS = 10;
const SHOWN_SPANS = 30;

/** The logs and the spans of the event's trace. Without a trace, the logs of the minute before it. */
export function Surroundings({ event }: { event: IssueEvent }): ReactNode {
  const { traceId, timestamp, environment } = event;
  const path = { projectId: useProject().id };
  const time = Date.parse(timestamp);
  const [from, to] = (traceId ? [-3_600_000, 3_600_000] : [-AROUND_MS.before, AROUND_MS.after]).map((offset) =>
    new Date(time + offset).toISOString(),
  );
  const search = { query: traceId ? term('traceId', traceId) : term('environment', environment), from, to };
  const { data: logs = [] } = useQuery({
    ...queries.page(LOGS, { path, query: { ...search, limit: SHOWN_LOGS } }),
    select: ({ rows }) => rows,
  });
  const { data: spans = [] } = useQuery({
    ...queries.page(`${PROJECT}/spans`, { path, query: { ...search, order: 'oldest', limit: SHOWN_SPANS } }),
    select: ({ rows }) => rows,
    enabled: traceId !== undefined,
  });

  return (
    <>
      <QueryWarnings />
      {logs.length > 0 && (
        <Section
          title={traceId ? 'Logs of this trace' : 'Logs of the minute before'}
          actions={
            <Link to="/projects/$projectId/logs" params={path} search={search} className="button quiet">
              Open in Logs
            </Link>
          }
        >
          <div className="card log-excerpt">
            {logs.toReversed().map((log) => (
              <LogLink key={log.id} log={log} search={search} />
            ))}
          </div>
        </Section>
      )}
      {traceId && spans.length > 0 && (
        <Section
          title="Trace"
          actions={
            <Link to="/projects/$projectId/traces/$traceId" params={{ ...path, traceId }} className="button quiet">
              Open the whole trace
            </Link>
          }
        >
          <div className="card">
            <Waterfall trace={{ traceId, spans, logs: [], errors: [{ ...event, spanId: event.spanId ?? null }] }} />
          </div>
        </Section>
      )}
    </>
  );
}
