import { useInfiniteQuery, type UseInfiniteQueryResult } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { ISSUE, queries } from '../api';
import { CopyButton } from '../ui/copy';
import { Icon, type IconName } from '../ui/icon';
import { RelativeTime } from '../ui/time';
import { useKeys } from '../ui/use-keys';
import { issueRoute } from './route';

const PAGE_SIZE = 200;
/** How far back the list is read in search of an event that a link names. */
const SEARCHED_EVENTS = 2000;

interface Steps {
  query: UseInfiniteQueryResult<{ eventId: string; timestamp: string }[]>;
  current?: string;
  /** Among the issue's events, newest first; -1 if the current one is not among those read. */
  position: number;
}

export function useEventSteps(): Steps {
  const path = issueRoute.useParams();
  const query = useInfiniteQuery({
    ...queries.pages(`${ISSUE}/events`, { path, query: { limit: PAGE_SIZE } }),
    select: ({ pages }) => pages.flatMap(({ rows }) => rows),
    // The event being read must not be replaced by a newer one behind the reader's back.
    refetchOnWindowFocus: false,
  });
  const { data: events = [], hasNextPage, isFetching, isError, fetchNextPage } = query;
  const current = issueRoute.useSearch().event ?? events[0]?.eventId;
  const position = events.findIndex(({ eventId }) => eventId === current);

  const needsMore = position < 0 ? events.length < SEARCHED_EVENTS : position === events.length - 1;
  useEffect(() => {
    if (needsMore && hasNextPage && !isFetching && !isError) void fetchNextPage();
  }, [needsMore, hasNextPage, isFetching, isError, fetchNextPage]);

  return { query, current, position };
}

export function EventStepper({ steps: { query, current = '', position } }: { steps: Steps }): ReactNode {
  const navigate = issueRoute.useNavigate();
  const events = query.data ?? [];
  const show = (event: string | undefined): void =>
    void navigate({ search: (search) => ({ ...search, event }), resetScroll: false });
  const step = (by: number): (() => void) | undefined => {
    const target = position < 0 ? undefined : events[position + by];
    return target && (() => show(target.eventId));
  };
  const [older, newer] = [step(1), step(-1)];
  useKeys({ j: () => older?.(), k: () => newer?.() });

  function showLatest(): void {
    show(undefined);
    void query.refetch();
  }

  return (
    <nav className="event-stepper row" aria-label="Events">
      <strong className="truncate">{position === 0 ? 'Latest event' : 'Event'}</strong>
      <code className="soft">{current.slice(0, 8)}</code>
      <CopyButton text={current} what="the event's id" />
      <span className="soft wide-only">{events[position] && <RelativeTime time={events[position].timestamp} />}</span>
      <div className="row push">
        <Step name="Older event" shortcut="j" icon="left" onClick={older} />
        <Step name="Newer event" shortcut="k" icon="right" onClick={newer} />
        <Step name="Latest event" icon="last" onClick={showLatest} />
      </div>
    </nav>
  );
}

function Step(props: { name: string; shortcut?: string; icon: IconName; onClick?: () => void }): ReactNode {
  const { name, shortcut, icon, onClick } = props;
  return (
    <button
      className="button square"
      aria-label={name}
      title={shortcut ? `${name} (${shortcut})` : name}
      disabled={!onClick}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
