import './chart.css';
import { useState, type CSSProperties, type PointerEvent, type ReactNode } from 'react';
import { formatShortMoment, plural } from './format';

export interface Bar {
  time: string;
  /** From the bottom up. */
  parts: { name: string; count: number; tone?: string }[];
}

interface BarChartProps {
  bars: Bar[];
  noun: string;
  /** Given the first and the last of the bars that were dragged over. */
  onZoom?: (first: Bar, last: Bar) => void;
}

const totalOf = ({ parts }: Bar): number => parts.reduce((sum, { count }) => sum + count, 0);

export function BarChart({ bars, noun, onZoom }: BarChartProps): ReactNode {
  const [pointed, setPointed] = useState<number>();
  const [anchor, setAnchor] = useState<number>();
  const peak = Math.max(1, ...bars.map(totalOf));
  const total = plural(
    bars.map(totalOf).reduce((sum, count) => sum + count, 0),
    noun,
  );
  const [low, high] = anchor === undefined ? [-1, -1] : [anchor, pointed ?? anchor].sort((a, b) => a - b);

  function indexAt({ clientX, currentTarget }: PointerEvent): number {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, Math.min(bars.length - 1, Math.floor(((clientX - left) / width) * bars.length)));
  }

  function startDrag(event: PointerEvent): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    setAnchor(indexAt(event));
  }

  function endDrag(event: PointerEvent): void {
    if (anchor === undefined) return;
    const [first, last] = [Math.min, Math.max].map((edge) => bars[edge(anchor, indexAt(event))]);
    setAnchor(undefined);
    if (first && last) onZoom?.(first, last);
  }

  const shown = bars[pointed ?? -1];
  return (
    <div className="chart">
      <div
        className="chart-bars"
        role="img"
        aria-label={`${total} over time`}
        data-zooms={onZoom !== undefined}
        onPointerDown={onZoom && startDrag}
        onPointerMove={(event) => setPointed(indexAt(event))}
        onPointerUp={endDrag}
        onPointerCancel={() => setAnchor(undefined)}
        onPointerLeave={() => setPointed(undefined)}
      >
        {bars.map(({ time, parts }, index) => (
          <div key={time} data-chosen={index >= (low ?? 0) && index <= (high ?? 0)}>
            {parts.map(
              ({ name, count, tone }) =>
                count > 0 && <span key={name} data-tone={tone} style={{ height: `${(100 * count) / peak}%` }} />,
            )}
          </div>
        ))}
      </div>
      <p className="row chart-axis soft small">
        <span>{bars[0] && formatShortMoment(bars[0].time)}</span>
        <span className="truncate">{shown ? describe(shown, noun) : total}</span>
        <span>{bars.length > 1 && formatShortMoment(bars.at(-1)?.time ?? 0)}</span>
      </p>
    </div>
  );
}

function describe(bar: Bar, noun: string): string {
  const parts = bar.parts
    .filter(({ count }) => count > 0)
    .map(({ name, count }) => `${count.toLocaleString('en')} ${name}`);
  const counts = bar.parts.length > 1 && parts.length > 0 ? parts.join(', ') : plural(totalOf(bar), noun);
  return `${formatShortMoment(bar.time)}: ${counts}`;
}

/** `share` is from 0 to 1. */
export function Meter({ label, share, tone }: { label: string; share: number; tone?: string }): ReactNode {
  const percent = Math.min(100, Math.round(share * 100));
  return (
    <div className="meter" role="progressbar" aria-label={label} aria-valuenow={percent} data-tone={tone}>
      <div style={{ width: `${percent}%` }} />
    </div>
  );
}

/** For an element of the class `share`. */
export function shareStyle(part: number, whole: number): CSSProperties {
  return { '--share': `${(100 * part) / (whole || 1)}%` } as CSSProperties;
}
