// Sizes as JSON, estimated without rendering it.
import type { Json, LogEntry, Origin, Span, SpanEvent } from '@errata/model';

/** The names and punctuation of an entry's own fields, with its times. */
const LOG_FRAME_BYTES = 130;
const SPAN_FRAME_BYTES = 220;
const EVENT_FRAME_BYTES = 50;
/** Counting the UTF-8 bytes of shorter text costs more than it corrects. */
const LONG_TEXT = 200;

export function estimateBytes(value: Json | undefined): number {
  if (typeof value === 'string') return (value.length < LONG_TEXT ? value.length : Buffer.byteLength(value)) + 2;
  if (typeof value === 'number') return Number.isInteger(value) && Math.abs(value) < 1e6 ? 6 : 18;
  if (typeof value !== 'object' || value === null) return value === undefined ? 0 : 5;
  let bytes = 2;
  if (Array.isArray(value)) for (const item of value) bytes += estimateBytes(item) + 1;
  else for (const name in value) bytes += estimateBytes(name) + estimateBytes(value[name]) + 2;
  return bytes;
}

export function estimateLogBytes(log: LogEntry): number {
  return estimateBytesBesideAttributes(log) + estimateBytes(log.attributes);
}

export function estimateBytesBesideAttributes(log: LogEntry): number {
  return LOG_FRAME_BYTES + commonBytes(log) + estimateBytes(log.message);
}

export function estimateSpanBytes(span: Span): number {
  let bytes = SPAN_FRAME_BYTES + commonBytes(span) + estimateBytes(span.attributes);
  for (const text of [span.parentSpanId, span.name, span.kind, span.statusMessage]) bytes += estimateBytes(text);
  for (const event of span.events) bytes += estimateEventBytes(event);
  return bytes;
}

export function estimateEventBytes({ name, attributes }: SpanEvent): number {
  return EVENT_FRAME_BYTES + estimateBytes(name) + estimateBytes(attributes);
}

function commonBytes({ service, environment, release, traceId, spanId }: Origin & Partial<LogEntry>): number {
  return service.length + environment.length + (release?.length ?? 0) + (traceId?.length ?? 0) + (spanId?.length ?? 0);
}
