import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { getRouteApi } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { ISSUES, queries } from '../api';
import { Icon } from '../ui/icon';
import { QueryBox } from '../ui/query-box';
import { Empty, Loaded } from '../ui/states';
import { Tabs } from '../ui/tabs';
import { IssueList } from './issue-list';

const PAGE_SIZE = 50;
const REFRESH_MS = 5000;
const STATUS_TABS = { unresolved: 'Unresolved', resolved: 'Resolved', ignored: 'Ignored', all: 'All' };
const STATUS_TERM = /(?<!\S)[-!]?(?:is|status):(?:unresolved|resolved|ignored)(?!\S)/gi;

type StatusTab = keyof typeof STATUS_TABS;

const route = getRouteApi('/signed-in/shell/projects/$projectId/issues');

export function IssueSearch(): ReactNode {
  const { projectId } = route.useParams();
  const search = route.useSearch();
  const navigate = route.useNavigate();
  const { query = '', cursor } = search;
  // A status that is typed outranks the tabs.
  const tab = query.match(STATUS_TERM) ? undefined : (search.status ?? 'unresolved');
  const fullQuery = tab && tab !== 'all' ? withStatus(query, tab) : query;

  const page = useQuery({
    ...queries.page(ISSUES, { path: { projectId }, query: { query: fullQuery, cursor, limit: PAGE_SIZE } }),
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => state.data !== undefined && REFRESH_MS,
  });

  function chooseTab(tab: StatusTab): void {
    const status = tab === 'unresolved' ? undefined : tab;
    void navigate({ search: { query: query.replace(STATUS_TERM, '').trim(), status } });
  }

  function turnTo(cursor: string | undefined): void {
    void navigate({ search: { ...search, cursor } });
  }

  return (
    <>
      <div className="issue-filters row wrap">
        <Tabs label="Status" options={STATUS_TABS} value={tab} onChange={chooseTab} />
        <QueryBox
          label="Search issues"
          value={query}
          onSearch={(query) => void navigate({ search: { query, status: search.status } })}
        />
      </div>
      <Loaded query={page}>
        {({ rows, next }) => (
          <div aria-busy={page.isPlaceholderData}>
            {rows.length > 0 ? <IssueList issues={rows} /> : <NoIssues tab={query || cursor ? undefined : tab} />}
            <footer className="issue-footer row">
              {rows.length > 0 && (
                <p className="row soft small wide-only">
                  <kbd>j</kbd> <kbd>k</kbd> <span>move</span> <kbd>↵</kbd> <span>open</span> <kbd>e</kbd>{' '}
                  <span>resolve</span> <kbd>i</kbd> <span>ignore</span>
                </p>
              )}
              {(cursor ?? next) && (
                <nav className="row push" aria-label="Pages">
                  <button className="button" disabled={!cursor} onClick={() => turnTo(undefined)}>
                    First page
                  </button>
                  <button className="button" disabled={!next} onClick={() => turnTo(next)}>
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

/** The status comes last, so that a refusal's position fits what was typed, and holds for both sides of an OR. */
function withStatus(query: string, status: StatusTab): string {
  return `${/\bOR\b/.test(query) ? `(${query})` : query} is:${status}`.trim();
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
      {tab ? 'Issues move here when you mark them so.' : 'Try fewer words, or another status.'}
    </Empty>
  );
}
