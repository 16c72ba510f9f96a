import './traces.css';
import { Link } from '@tanstack/react-router';
import { useMemo, useState, type CSSProperties, type ReactNode } from 'react';
import { toneOf } from '../logs/route';
import { useProject } from '../projects/current';
import { term } from '../search/terms';
import { formatDuration, plural } from '../ui/format';
import { Icon } from '../ui/icon';
import { arrange, extentOf, type Row, type TraceContent } from './rows';

const ROWS_AT_A_TIME = 1000;

export function Waterfall({ trace, chosenSpanId }: { trace: TraceContent; chosenSpanId?: string }): ReactNode {
  const rows = useMemo(() => arrange(trace), [trace]);
  const [shown, setShown] = useState(ROWS_AT_A_TIME);
  const extent = extentOf(rows);
  return (
    <ol className="waterfall" aria-label="Waterfall">
      {rows.slice(0, shown).map((row, index) => (
        <li key={index}>
          <WaterfallRow {...{ row, extent, chosenSpanId }} traceId={trace.traceId} />
        </li>
      ))}
      {rows.length > shown && (
        <li className="list-item">
          <button className="button" onClick={() => setShown(shown + ROWS_AT_A_TIME)}>
            Show more of the remaining {plural(rows.length - shown, 'row')}
          </button>
        </li>
      )}
    </ol>
  );
}

interface RowProps {
  row: Row;
  extent: ReturnType<typeof extentOf>;
  traceId: string;
  chosenSpanId?: string;
}

function WaterfallRow({ row, extent, traceId, chosenSpanId }: RowProps): ReactNode {
  const projectId = useProject().id;
  const percent = (length: number): string => `${(100 * length) / (extent.length || 1)}%`;
  const marginLeft = percent(row.start - extent.start);
  const look = { className: 'waterfall-row', style: { '--depth': row.depth } as CSSProperties };

  if ('span' in row) {
    const { spanId, name, service, status, durationMs } = row.span;
    return (
      <Link
        to="/projects/$projectId/traces/$traceId"
        params={{ projectId, traceId }}
        search={{ span: spanId }}
        replace={chosenSpanId !== undefined}
        data-chosen={spanId === chosenSpanId}
        {...look}
      >
        <span className="truncate">
          <strong>{name || '(unnamed)'}</strong> <span className="soft">{service}</span>
        </span>
        <span className="waterfall-track">
          <span
            className="span-bar"
            data-tone={status === 'error' ? 'error' : 'info'}
            style={{ marginLeft, width: percent(durationMs) }}
          />
          {status === 'error' && <span className="visually-hidden">failed</span>}
        </span>
        <span>{formatDuration(durationMs)}</span>
      </Link>
    );
  }

  const [icon, text, tone] =
    'log' in row
      ? (['lines', row.log.message, toneOf(row.log.level)] as const)
      : (['alert', row.error.title, 'error'] as const);
  const cells = (
    <>
      <span className="row" data-tone={tone}>
        <Icon name={icon} />
        <span className="truncate">{text}</span>
      </span>
      <span className="waterfall-track">
        <span className="dot" data-tone={tone} style={{ marginLeft }} />
      </span>
      <span className="soft">+{formatDuration(row.start - extent.start)}</span>
    </>
  );
  const [from, to] = [extent.start - 1000, extent.start + extent.length + 1000].map((time) =>
    new Date(time).toISOString(),
  );
  return 'log' in row ? (
    <Link
      to="/projects/$projectId/logs"
      params={{ projectId }}
      search={{ query: term('traceId', traceId), from, to, log: row.log.id }}
      {...look}
    >
      {cells}
    </Link>
  ) : (
    <Link
      to="/projects/$projectId/issues/$issueId"
      params={{ projectId, issueId: row.error.issueId }}
      search={{ event: row.error.eventId }}
      {...look}
    >
      {cells}
    </Link>
  );
}
