import './log-line.css';
import { Link } from '@tanstack/react-router';
import { memo, type ReactNode } from 'react';
import type { Log } from '../api';
import { useProject } from '../projects/current';
import { formatDay, formatPreciseClock } from '../ui/format';
import { toneOf, type Selection } from './route';

/** More than the widest screen shows on one line. */
const SHOWN_LENGTH = 500;

/** The content of an element of the class `log-line`. Scrolling renders only the rows that come into view. */
export const LogCells = memo(function LogCells({ log: { time, level, service, message } }: { log: Log }): ReactNode {
  return (
    <>
      <time className="soft" dateTime={time}>
        <span className="log-day">{formatDay(time)} </span>
        {formatPreciseClock(time)}
      </time>
      <span className="log-level" data-tone={toneOf(level)}>
        {level}
      </span>
      <span className="log-service soft truncate">{service}</span>
      <span className="truncate">{message.slice(0, SHOWN_LENGTH)}</span>
    </>
  );
});

export function LogLink({ log, search }: { log: Log; search: Partial<Selection> }): ReactNode {
  const params = { projectId: useProject().id };
  return (
    <Link to="/projects/$projectId/logs" params={params} search={{ ...search, log: log.id }} className="log-line">
      <LogCells log={log} />
    </Link>
  );
}
