import type { Log, Span, Trace } from '../api';

export type TraceContent = Pick<Trace, 'traceId' | 'spans' | 'logs' | 'errors'>;

type Entry = { span: Span } | { log: Log } | { error: Trace['errors'][number] };

/** Times are in epoch milliseconds. */
export type Row = Entry & { start: number; end: number; depth: number };

/** Each span followed by its children, logs and errors, in order of time. What has lost its parent stands at the top. */
export function arrange({ spans, logs, errors }: TraceContent): Row[] {
  const row = (entry: Entry, parent: string | null, time: string, length = 0): { parent: string | null; row: Row } => {
    const start = millisecondsOf(time);
    return { parent, row: { ...entry, start, end: start + length, depth: 0 } };
  };
  const all = [
    ...spans.map((span) => row({ span }, span.parentSpanId, span.start, span.durationMs)),
    ...logs.map((log) => row({ log }, log.spanId, log.time)),
    ...errors.map((error) => row({ error }, error.spanId, error.timestamp)),
  ].sort((a, b) => a.row.start - b.row.start);

  const childrenOf = new Map(spans.map(({ spanId }) => [spanId, [] as Row[]]));
  const roots: Row[] = [];
  for (const { parent, row } of all) (childrenOf.get(parent ?? '') ?? roots).push(row);

  // After the roots come the spans that no root leads to, because they are their own ancestors.
  const placed = new Map<Row, number>();
  const waiting = [...roots, ...all.flatMap(({ row }) => ('span' in row ? row : []))]
    .reverse()
    .map((row) => ({ row, depth: 0 }));
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { row, depth } = next;
    if (placed.has(row)) continue;
    placed.set(row, depth);
    const children = ('span' in row && childrenOf.get(row.span.spanId)) || [];
    for (const child of children.toReversed()) waiting.push({ row: child, depth: depth + 1 });
  }
  return [...placed].map(([row, depth]) => ({ ...row, depth }));
}

export function extentOf(rows: Row[]): { start: number; length: number } {
  const start = Math.min(...rows.map((row) => row.start));
  return { start, length: Math.max(...rows.map((row) => row.end)) - start };
}

/** Keeps the microseconds, which a `Date` would lose. */
function millisecondsOf(time: string): number {
  return Date.parse(time) + Number(/\.\d{3}(\d{3})Z$/.exec(time)?.[1] ?? 0) / 1000;
}
