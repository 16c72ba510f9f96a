import './issue.css';
import { useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, ISSUE, queries } from '../api';
import { Triage } from '../issues/triage';
import { useCanWrite, useProject } from '../projects/current';
import { keyOf } from '../search-params';
import { useCommands } from '../shell/commands';
import { useAction } from '../ui/action';
import { copy } from '../ui/copy';
import { Icon } from '../ui/icon';
import { DocumentTitle, Subpages } from '../ui/page';
import { Loaded } from '../ui/states';
import { Activity } from './activity';
import { ChosenEvent } from './chosen-event';
import { EventList } from './event-list';
import { Grouping } from './grouping';
import { issueRoute } from './route';
import { IssueSummary } from './summary';
import { AllTags } from './tags';

const REFRESH_MS = 10_000;
const TABS = {
  details: { name: 'Details', Content: ChosenEvent },
  events: { name: 'Events', Content: EventList },
  tags: { name: 'Tags', Content: AllTags },
  grouping: { name: 'Grouping', Content: Grouping },
  activity: { name: 'Activity', Content: Activity },
};

export function IssuePage(): ReactNode {
  const { projectId, issueId } = issueRoute.useParams();
  const { event, ...search } = issueRoute.useSearch();
  const navigate = issueRoute.useNavigate();
  const canWrite = useCanWrite(useProject());
  const tab = keyOf(TABS, search.tab) ?? 'details';
  const { Content } = TABS[tab];
  const issue = useQuery({
    ...queries.get(ISSUE, { path: { projectId, issueId } }),
    refetchInterval: ({ state }) => state.data !== undefined && REFRESH_MS,
  });
  const toList = (): Promise<void> => navigate({ to: '/projects/$projectId/issues', params: { projectId } });

  return (
    <>
      <DocumentTitle>{issue.data?.title ?? `Issue #${issueId}`}</DocumentTitle>
      <header className="page-bar issue-bar row">
        <Link
          to="/projects/$projectId/issues"
          params={{ projectId }}
          activeOptions={{ exact: true }}
          className="soft wide-only"
        >
          Issues
        </Link>
        <span className="row wide-only">
          <Icon name="right" />
        </span>
        <strong className="truncate">#{issue.data?.id ?? issueId}</strong>
        {issue.data && (
          <div className="row push">
            <CopyMarkdown />
            {canWrite && <Triage issues={[issue.data]} onDeleted={toList} />}
          </div>
        )}
      </header>
      <Loaded query={issue}>
        {(issue) => (
          <div className="issue">
            <IssueSummary issue={issue} />
            <Subpages label="Issue">
              {Object.entries(TABS).map(([key, { name }]) => (
                <Link
                  key={key}
                  from="/projects/$projectId/issues/$issueId"
                  search={{ event, tab: key === 'details' ? undefined : key }}
                  activeOptions={{ explicitUndefined: true }}
                  resetScroll={false}
                >
                  {name}
                </Link>
              ))}
            </Subpages>
            <Content />
          </div>
        )}
      </Loaded>
    </>
  );
}

function CopyMarkdown(): ReactNode {
  const path = issueRoute.useParams();
  const action = useAction();
  const name = 'Copy as Markdown';
  const run = (): void =>
    action.run(async () => {
      const markdown = await unwrap(api.GET(`${ISSUE}/markdown`, { params: { path }, parseAs: 'text' }));
      if (!(await copy(markdown))) throw new Error('The browser did not allow copying.');
    }, 'Copied as Markdown');
  useCommands([{ name, icon: 'copy', run }]);
  return (
    <button className="button quiet square" aria-label={name} title={name} onClick={run}>
      <Icon name="copy" />
    </button>
  );
}
