import './traces.css';
import { useInfiniteQuery } from '@tanstack/react-query';
import { getRouteApi, Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { PROJECT, queries, type Span } from '../api';
import { keyOf } from '../search-params';
import { QueryBox } from '../search/query-box';
import { QueryWarnings } from '../search/query-warnings';
import { RangeFilter } from '../search/range-filter';
import { entrySuggester } from '../search/suggesters';
import { narrow } from '../search/terms';
import { formatDuration } from '../ui/format';
import { rowsOf, ShowMore } from '../ui/list';
import { PageBar } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Tabs } from '../ui/tabs';
import { RelativeTime } from '../ui/time';

const VIEWS = { traces: 'Traces', spans: 'All spans' };

const route = getRouteApi('/signed-in/shell/projects/$projectId/traces');

export function TracesPage(): ReactNode {
  const path = route.useParams();
  const search = route.useSearch();
  const navigate = route.useNavigate();
  const { query = '', from = '-24h', to } = search;
  const show = keyOf(VIEWS, search.show) ?? 'traces';
  const fullQuery = show === 'traces' ? narrow(query, '-has:parentSpanId') : query;
  const spans = useInfiniteQuery(
    queries.pages(`${PROJECT}/spans`, { path, query: { query: fullQuery, from, to, limit: 50 } }),
  );
  const refine = (changes: typeof search): void => void navigate({ search: { ...search, ...changes } });

  return (
    <>
      <PageBar title="Traces" />
      <div className="toolbar row wrap">
        <Tabs label="Show" options={VIEWS} value={show} onChange={(show) => refine({ show })} />
        <QueryBox
          label="Search spans"
          value={query}
          suggester={entrySuggester(path.projectId, 'spans', { from, to })}
          onSearch={(query) => refine({ query })}
        />
        <RangeFilter from={from} to={to} onChange={refine} />
      </div>
      <QueryWarnings className="stale" />
      <Loaded query={spans} searched={fullQuery}>
        {(pages) =>
          rowsOf(pages).length > 0 ? (
            <SpanTable spans={rowsOf(pages)} />
          ) : (
            <Empty icon="trace" title={`No ${show} match`}>
              {show === 'traces' && query
                ? 'Only the first span of each trace was searched. Try all spans, or a longer time.'
                : 'Try a longer time. If the project has sent none yet, Set-up shows how.'}
            </Empty>
          )
        }
      </Loaded>
      <ShowMore query={spans} />
    </>
  );
}

function SpanTable({ spans }: { spans: Span[] }): ReactNode {
  const { projectId } = route.useParams();
  const longest = Math.max(...spans.map(({ durationMs }) => durationMs)) || 1;
  return (
    <table className="table span-table">
      <thead>
        <tr>
          <th>Name</th>
          <th className="wide-only">Service</th>
          <th className="wide-only">
            <span className="visually-hidden">Relative duration</span>
          </th>
          <th className="number">Duration</th>
          <th className="number">Started</th>
        </tr>
      </thead>
      <tbody>
        {spans.map(({ id, traceId, spanId, parentSpanId, name, service, status, durationMs, start }) => (
          <tr key={id}>
            <td>
              <Link
                to="/projects/$projectId/traces/$traceId"
                params={{ projectId, traceId }}
                search={{ span: parentSpanId ? spanId : undefined }}
                className="row plain-link"
              >
                <span className="truncate">{name || '(unnamed)'}</span>
                {status === 'error' && (
                  <span className="badge" data-tone="error">
                    Failed
                  </span>
                )}
              </Link>
            </td>
            <td className="soft truncate wide-only">{service}</td>
            <td className="wide-only">
              <div className="span-bar" data-tone={status} style={{ width: `${(100 * durationMs) / longest}%` }} />
            </td>
            <td className="number">{formatDuration(durationMs)}</td>
            <td className="number soft">
              <RelativeTime time={start} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
