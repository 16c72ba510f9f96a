import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { getRouteApi } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { ISSUES, queries } from '../api';
import { useKnownValues } from '../projects/current';
import { keyOf } from '../search-params';
import { QueryBox } from '../search/query-box';
import { RangeFilter } from '../search/range-filter';
import { issueSuggester } from '../search/suggesters';
import { narrow, term } from '../search/terms';
import { Filter } from '../ui/form';
import { Icon } from '../ui/icon';
import { Empty, Loaded } from '../ui/states';
import { Tabs } from '../ui/tabs';
import { IssueList } from './issue-list';
import { SavedSearches, type Sort } from './saved-searches';

const PAGE_SIZE = 50;
const REFRESH_MS = 5000;
const STATUS_TABS = { unresolved: 'Unresolved', resolved: 'Resolved', ignored: 'Ignored', all: 'All' };
const SORTS: Record<Sort, string> = {
  lastSeen: 'Last seen',
  firstSeen: 'Newest',
  count: 'Most events',
  users: 'Most users',
};
const KEYS = { 'j k': 'move', '↵': 'open', x: 'select', e: 'resolve', i: 'ignore', a: 'assign' };
const STATUS_TERM = /(?<!\S)[-!]?(?:is|status):(?:unresolved|resolved|ignored)(?!\S)/gi;

type StatusTab = keyof typeof STATUS_TABS;

const route = getRouteApi('/signed-in/shell/projects/$projectId/issues');

export function IssueSearch(): ReactNode {
  const { projectId } = route.useParams();
  const search = route.useSearch();
  const navigate = route.useNavigate();
  const { query = '', cursor, environment, from, to } = search;
  const sort = keyOf(SORTS, search.sort) ?? 'lastSeen';
  const environments = [...useKnownValues('environment'), ...(environment ? [environment] : [])];
  // A status that is typed outranks the tabs.
  const tab = query.match(STATUS_TERM) ? undefined : (keyOf(STATUS_TABS, search.status) ?? 'unresolved');
  const fullQuery = tab && tab !== 'all' ? narrow(query, `is:${tab}`) : query;
  const toSave = tab === 'unresolved' ? query : fullQuery;

  const page = useQuery({
    ...queries.page(ISSUES, {
      path: { projectId },
      query: { query: fullQuery, sort, environment, from, to, cursor, limit: PAGE_SIZE },
    }),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => state.data !== undefined && REFRESH_MS,
  });

  function refine(changes: typeof search): void {
    void navigate({ search: { ...search, cursor: undefined, ...changes } });
  }

  function chooseTab(tab: StatusTab): void {
    const status = tab === 'unresolved' ? undefined : tab;
    refine({ query: query.replace(STATUS_TERM, '').trim(), status });
  }

  return (
    <>
      <div className="toolbar row wrap">
        <Tabs label="Status" options={STATUS_TABS} value={tab} onChange={chooseTab} />
        <QueryBox
          label="Search issues"
          value={query}
          suggester={issueSuggester(projectId)}
          onSearch={(query) => refine({ query })}
        />
        <SavedSearches query={environment ? narrow(toSave, term('environment', environment)) : toSave} sort={sort} />
        <Filter
          label="Environment"
          options={Object.fromEntries([['', 'All environments'], ...environments.map((name) => [name, name] as const)])}
          value={environment ?? ''}
          onChange={(environment) => refine({ environment })}
        />
        <RangeFilter from={from} to={to} offersAll onChange={refine} />
        <Filter label="Sort by" options={SORTS} value={sort} onChange={(sort) => refine({ sort })} />
      </div>
      <Loaded query={page} searched={fullQuery}>
        {({ rows, next }) => (
          <div aria-busy={page.isPlaceholderData}>
            {rows.length > 0 ? (
              <IssueList issues={rows} />
            ) : (
              <NoIssues tab={query || cursor || environment || from ? undefined : tab} />
            )}
            <footer className="toolbar row">
              {rows.length > 0 && (
                <p className="row soft small wide-only">
                  {Object.entries(KEYS).map(([keys, meaning]) => (
                    <span key={keys} className="key-hint">
                      <kbd>{keys}</kbd> {meaning}
                    </span>
                  ))}
                </p>
              )}
              {(cursor ?? next) && (
                <nav className="row push" aria-label="Pages">
                  <button className="button" disabled={!cursor} onClick={() => refine({})}>
                    First page
                  </button>
                  <button className="button" disabled={!next} onClick={() => refine({ cursor: next })}>
                    Next page <Icon name="right" />
                  </button>
                </nav>
              )}
            </footer>
          </div>
        )}
      </Loaded>
    </>
  );
}

function NoIssues({ tab }: { tab: StatusTab | undefined }): ReactNode {
  if (tab === 'unresolved') {
    return (
      <Empty icon="check" title="Nothing is unresolved">
        New issues and regressions will appear here as they happen.
      </Empty>
    );
  }
  return (
    <Empty icon="search" title={tab && tab !== 'all' ? `No ${tab} issues` : 'No issues match'}>
      {tab ? 'Issues move here when you mark them so.' : 'Try fewer words, a longer time or another status.'}
    </Empty>
  );
}
