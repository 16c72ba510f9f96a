import './issue.css';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { EVENT, ISSUE, queries, type Issue } from '../api';
import { StatusButtons } from '../issues/status';
import { useSetStatus, useTriageKeys } from '../issues/triage';
import { Icon } from '../ui/icon';
import { DocumentTitle } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { EventStepper, useEventSteps } from './event-stepper';
import { EventView } from './event-view';
import { issueRoute } from './route';
import { IssueSummary } from './summary';

const REFRESH_MS = 10_000;

export function IssuePage(): ReactNode {
  const { projectId, issueId } = issueRoute.useParams();
  const issue = useQuery({
    ...queries.get(ISSUE, { path: { projectId, issueId } }),
    refetchInterval: ({ state }) => state.data !== undefined && REFRESH_MS,
  });

  return (
    <>
      <DocumentTitle>{issue.data?.title ?? `Issue #${issueId}`}</DocumentTitle>
      <header className="page-bar row">
        <Link to="/projects/$projectId/issues" params={{ projectId }} activeOptions={{ exact: true }} className="soft">
          Issues
        </Link>
        <Icon name="right" />
        <strong>#{issueId}</strong>
        {issue.data && <Triage issue={issue.data} />}
      </header>
      <Loaded query={issue}>
        {(issue) => (
          <>
            <IssueSummary issue={issue} />
            <Events />
          </>
        )}
      </Loaded>
    </>
  );
}

function Triage({ issue }: { issue: Issue }): ReactNode {
  const setStatus = useSetStatus();
  useTriageKeys((status) => setStatus?.(issue, status));
  return (
    <div className="row push">
      <StatusButtons issue={issue} setStatus={setStatus} />
    </div>
  );
}

function Events(): ReactNode {
  const steps = useEventSteps();
  return (
    <Loaded query={steps.query}>
      {() =>
        steps.current ? (
          <>
            <EventStepper steps={steps} />
            <ChosenEvent eventId={steps.current} />
          </>
        ) : (
          <Empty icon="inbox" title="No events are left">
            They are older than this project keeps events for. The counts above remain.
          </Empty>
        )
      }
    </Loaded>
  );
}

function ChosenEvent({ eventId }: { eventId: string }): ReactNode {
  const { projectId } = issueRoute.useParams();
  const event = useQuery({
    ...queries.get(EVENT, { path: { projectId, eventId } }),
    placeholderData: keepPreviousData,
  });
  return <Loaded query={event}>{(event) => <EventView key={event.eventId} event={event} />}</Loaded>;
}
