import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { EVENT, hasStatus, ISSUE, queries, type IssueEvent } from '../api';
import { CopyButton } from '../ui/copy';
import { Icon, type IconName } from '../ui/icon';
import { Empty, Loaded } from '../ui/states';
import { RelativeTime } from '../ui/time';
import { useKeys } from '../ui/use-keys';
import { EventView } from './event-view';
import { issueRoute } from './route';

/** The event that the URL names, or else the issue's latest. */
export function useChosenEvent(): UseQueryResult<IssueEvent> {
  const { projectId, issueId } = issueRoute.useParams();
  const { event: eventId = 'latest' } = issueRoute.useSearch();
  const isEdge = eventId === 'latest' || eventId === 'oldest';
  return useQuery({
    ...(isEdge
      ? queries.get(`${ISSUE}/events/{edge}`, { path: { projectId, issueId, edge: eventId } })
      : queries.get(EVENT, { path: { projectId, eventId } })),
    placeholderData: keepPreviousData,
    // The event being read must not be replaced by a newer one behind the reader's back.
    ...(isEdge && { staleTime: 'static', gcTime: 0 }),
  });
}

export function ChosenEvent(): ReactNode {
  const chosen = useChosenEvent();
  const isNamed = issueRoute.useSearch().event !== undefined;
  if (!isNamed && hasStatus(chosen.error, 404)) {
    return (
      <Empty icon="inbox" title="No events are left">
        They are older than this project keeps events for. The counts above remain.
      </Empty>
    );
  }
  return (
    <Loaded query={chosen}>
      {(event) => (
        <>
          <EventStepper event={event} refresh={() => isNamed || void chosen.refetch()} />
          <EventView key={event.eventId} event={event} />
        </>
      )}
    </Loaded>
  );
}

function EventStepper({ event, refresh }: { event: IssueEvent; refresh: () => void }): ReactNode {
  const navigate = issueRoute.useNavigate();
  const show = (event: string | undefined): void =>
    void navigate({ search: (search) => ({ ...search, event }), resetScroll: false });
  const stepTo = (id: string | null): (() => void) | undefined => (id ? () => show(id) : undefined);
  const [older, newer] = [stepTo(event.olderEventId), stepTo(event.newerEventId)];
  useKeys({ j: older, k: newer });

  return (
    <nav className="event-stepper row" aria-label="Events">
      <strong className="truncate">{newer ? 'Event' : 'Latest event'}</strong>
      <code className="soft wide-only">{event.eventId.slice(0, 8)}</code>
      <CopyButton text={event.eventId} what="the event's id" />
      <span className="soft wide-only">
        <RelativeTime time={event.timestamp} />
      </span>
      <div className="row push">
        <Step name="Oldest event" icon="first" onClick={older && (() => show('oldest'))} />
        <Step name="Older event" shortcut="j" icon="left" onClick={older} />
        <Step name="Newer event" shortcut="k" icon="right" onClick={newer} />
        <Step name="Latest event" icon="last" onClick={() => (show(undefined), refresh())} />
      </div>
    </nav>
  );
}

function Step(props: { name: string; shortcut?: string; icon: IconName; onClick?: () => void }): ReactNode {
  const { name, shortcut, icon, onClick } = props;
  return (
    <button
      className="button quiet square"
      aria-label={name}
      title={shortcut ? `${name} (${shortcut})` : name}
      disabled={!onClick}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
