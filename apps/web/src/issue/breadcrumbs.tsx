import './breadcrumbs.css';
import { useState, type ReactNode } from 'react';
import type { IssueEvent } from '../api';
import { formatClock, formatMoment } from '../ui/format';
import { Section } from '../ui/page';
import { entriesOf } from '../ui/properties';

const SHOWN_AT_FIRST = 8;

/** Oldest first, ending with the event itself. */
export function Breadcrumbs({ event: { breadcrumbs, timestamp, level, title } }: { event: IssueEvent }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  if (breadcrumbs.length === 0) return null;
  const hidden = showsAll ? 0 : Math.max(0, breadcrumbs.length - SHOWN_AT_FIRST);
  const earlier = hidden > 0 && (
    <button className="button quiet" onClick={() => setShowsAll(true)}>
      Show {hidden} earlier
    </button>
  );

  return (
    <Section title="Breadcrumbs" actions={earlier}>
      <ol className="card timeline">
        {breadcrumbs.map((crumb, index) => index >= hidden && <Crumb key={index} crumb={crumb} />)}
        <Crumb crumb={{ timestamp, level, category: 'this event', message: title }} />
      </ol>
    </Section>
  );
}

function Crumb({ crumb }: { crumb: IssueEvent['breadcrumbs'][number] }): ReactNode {
  const { timestamp, level = 'info', category, type, message, data } = crumb;
  return (
    <li>
      <span className="dot" data-tone={level === 'info' ? undefined : level} role="img" aria-label={level} />
      <span className="soft truncate" title={category}>
        {category ?? type}
      </span>
      <div className="crumb-text">
        {message && <p className={category === 'query' ? 'mono' : undefined}>{message}</p>}
        <p className="mono">
          {entriesOf(data).map(([name, value]) => (
            <span key={name}>
              <span className="soft">{name}=</span>
              {typeof value === 'string' ? value : JSON.stringify(value)}{' '}
            </span>
          ))}
        </p>
      </div>
      {timestamp && (
        <time className="soft small" dateTime={timestamp} title={formatMoment(timestamp)}>
          {formatClock(timestamp)}
        </time>
      )}
    </li>
  );
}
