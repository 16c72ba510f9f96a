import './logs.css';
import { keepPreviousData, useInfiniteQuery, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LOGS, queries, refreshAll } from '../api';
import { stringifySearch } from '../search-params';
import { QueryBox } from '../search/query-box';
import { QueryWarnings } from '../search/query-warnings';
import { RangeFilter } from '../search/range-filter';
import { entrySuggester } from '../search/suggesters';
import { narrow } from '../search/terms';
import { BarChart } from '../ui/chart';
import { plural } from '../ui/format';
import { Icon } from '../ui/icon';
import { rowsOf } from '../ui/list';
import { Menu } from '../ui/menu';
import { PageBar } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Facets } from './facets';
import { LiveTail } from './live-tail';
import { LogList } from './log-list';
import { LogPanel } from './log-panel';
import { LEVELS, logsRoute, toneOf, type Selection } from './route';

const PAGE_SIZE = 500;
const FORMATS = { jsonl: 'JSON Lines', csv: 'CSV' };

export function LogsPage(): ReactNode {
  const { projectId } = logsRoute.useParams();
  const search = logsRoute.useSearch();
  const navigate = logsRoute.useNavigate();
  const { query = '', from = '-24h', to, live, log } = search;
  const selection = { query, from, to };
  const refine = (changes: typeof search): void => void navigate({ search: { ...search, ...changes } });
  const filterBy = (term: string): void => refine({ query: narrow(query, term) });
  const results = JSON.stringify(selection);

  return (
    <div className="workbench">
      <PageBar title="Logs">
        <button className="button" onClick={() => refine({ live: live ? undefined : '1', to: undefined })}>
          <Icon name={live ? 'close' : 'play'} /> {live ? 'Stop live tail' : 'Live tail'}
        </button>
        <Menu
          label="Export"
          face={
            <>
              <Icon name="download" /> Export
            </>
          }
        >
          <div>
            {Object.entries(FORMATS).map(([format, name]) => (
              <a
                key={format}
                className="menu-item"
                download
                href={`/api/v1/projects/${projectId}/logs/export${stringifySearch({ ...selection, format })}`}
              >
                All matches as {name}
              </a>
            ))}
          </div>
        </Menu>
      </PageBar>
      <div className="toolbar row wrap">
        <QueryBox
          label="Search logs"
          value={query}
          suggester={entrySuggester(projectId, 'logs', { from, to })}
          onSearch={(typed) => (typed === query ? void refreshAll() : refine({ query: typed, log: undefined }))}
        />
        <RangeFilter from={from} to={to} onChange={(range) => refine({ ...range, live: undefined })} />
      </div>
      <QueryWarnings className="stale" />
      <Histogram
        selection={selection}
        isLive={live !== undefined}
        onZoom={(range) => refine({ ...range, live: undefined })}
      />
      <div className="panes">
        <Facets selection={selection} onFilter={filterBy} />
        <div className="main-pane log-results">
          {live ? <LiveTail key={results} selection={selection} /> : <StoredLogs key={results} selection={selection} />}
        </div>
        {log && <LogPanel key={log} logId={log} onFilter={filterBy} onClose={() => refine({ log: undefined })} />}
      </div>
    </div>
  );
}

function StoredLogs({ selection }: { selection: Selection }): ReactNode {
  const logs = useInfiniteQuery({
    ...queries.pages(LOGS, { path: logsRoute.useParams(), query: { ...selection, limit: PAGE_SIZE } }),
    // Either would read again every page that has been scrolled through.
    refetchOnWindowFocus: false,
    gcTime: 0,
  });
  const { hasNextPage, isFetching, isError, fetchNextPage } = logs;

  return (
    <Loaded query={logs} searched={selection.query}>
      {(pages) => {
        const rows = rowsOf(pages);
        return rows.length === 0 ? (
          <Empty icon="lines" title="No logs match">
            Try a longer time or fewer words. If the project has sent none yet, Set-up shows how.
          </Empty>
        ) : (
          <>
            <p className="log-status row soft small" role="status">
              {hasNextPage ? `The newest ${plural(rows.length, 'log')}. Scroll for more.` : plural(rows.length, 'log')}
            </p>
            <LogList logs={rows} onNearEnd={hasNextPage && !isFetching && !isError ? fetchNextPage : undefined} />
          </>
        );
      }}
    </Loaded>
  );
}

interface HistogramProps {
  selection: Selection;
  isLive: boolean;
  onZoom: (range: { from: string; to: string }) => void;
}

function Histogram({ selection, isLive, onZoom }: HistogramProps): ReactNode {
  // A failure is explained once, by the list.
  const { data, isLoadingError } = useQuery({
    ...queries.page(`${LOGS}/histogram`, { path: logsRoute.useParams(), query: selection }),
    select: ({ rows }) => rows,
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => isLive && !state.error && 10_000,
  });
  const endOf = (time: string): string =>
    new Date(Date.parse(time) + (data?.intervalSeconds ?? 0) * 1000).toISOString();
  return (
    <div className="log-histogram" hidden={isLoadingError}>
      {data && (
        <BarChart
          noun="log"
          bars={data.buckets.map(({ time, counts }) => ({
            time,
            parts: LEVELS.toReversed().map((name) => ({ name, count: counts[name], tone: toneOf(name) })),
          }))}
          onZoom={(first, last) => onZoom({ from: first.time, to: endOf(last.time) })}
        />
      )}
    </div>
  );
}
