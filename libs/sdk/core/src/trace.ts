export interface Trace {
  traceId: string;
  spanId?: string;
  /** Undecided if the caller sent only an id. */
  sampled?: boolean;
}

/** `Headers`, or an object with names in any case. */
export type IncomingHeaders = { get(name: string): unknown } | Record<string, unknown>;

const TRACEPARENT = /^(?!ff)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(?:-|$)/;

export function readTrace(headers: IncomingHeaders): Trace | undefined {
  const [, traceId, spanId, flags = ''] = TRACEPARENT.exec(header(headers, 'traceparent')) ?? [];
  if (traceId) return { traceId, spanId, sampled: parseInt(flags, 16) % 2 === 1 };
  const id = header(headers, 'x-trace-id').replaceAll('-', '');
  if (/^(?!0+$)[\da-f]{32}$/.test(id)) return { traceId: id };
}

function header(headers: IncomingHeaders, name: string): string {
  const value =
    typeof headers.get === 'function'
      ? (headers as Headers).get(name)
      : Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1];
  return String(value).trim().toLowerCase();
}

export function headersOf(trace: Trace | undefined): Record<string, string> {
  if (!trace) return {};
  const { traceId, spanId, sampled } = trace;
  return { ...(spanId && { traceparent: `00-${traceId}-${spanId}-0${sampled ? 1 : 0}` }), 'x-trace-id': traceId };
}

/** By the id, so that services with the same rate agree without being told. */
export function isSampled(traceId: string, rate: number): boolean {
  return parseInt(traceId.slice(-8), 16) < rate * 2 ** 32;
}
