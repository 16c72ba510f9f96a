import { FIELD_LIMITS, isJsonObject, SPAN_STATUSES, type Json, type JsonObject, type SpanEvent } from '@errata/model';
import { addMissing } from '../entries/attributes';
import type { EntryCollector } from '../entries/collector';
import { readSpanId, readTraceId } from '../wire/ids';
import { readInteger, readObject, readObjects, readText, type Loose } from '../wire/loose';
import { readMicroseconds } from '../wire/microseconds';
import { inherit, type Shared } from './scope';
import { enumName, idAsHex, readAttributes } from './values';

const KINDS = [undefined, 'internal', 'server', 'client', 'producer', 'consumer'];

export function addSpan(collector: EntryCollector, span: Json, shared: Shared): void {
  if (!isJsonObject(span)) return collector.skip('spans');
  const traceId = readTraceId(idAsHex(span.traceId));
  const spanId = readSpanId(idAsHex(span.spanId));
  if (!traceId || !spanId) return collector.skip('spans');
  const status = readObject(span.status);
  const links = readObjects(span.links).map(readLink);
  const attributes = readAttributes(span.attributes);
  if (links.length > 0) attributes['otel.links'] = links;

  collector.addSpan({
    service: shared.origin.service,
    environment: shared.origin.environment,
    release: shared.origin.release,
    traceId,
    spanId,
    parentSpanId: readSpanId(idAsHex(span.parentSpanId)),
    name: readText(span.name, FIELD_LIMITS.path) ?? '',
    kind: readEnum(span.kind, KINDS),
    start: readMicroseconds(span.startTimeUnixNano) ?? 0,
    end: readMicroseconds(span.endTimeUnixNano) ?? 0,
    status: readEnum(status?.code, SPAN_STATUSES) ?? 'unset',
    statusMessage: readText(status?.message, FIELD_LIMITS.message),
    attributes: inherit(attributes, shared),
    events: readObjects(span.events).map(readEvent),
  });
}

function readEvent({ timeUnixNano, name, attributes }: JsonObject): SpanEvent {
  return {
    time: readMicroseconds(timeUnixNano) ?? 0,
    name: readText(name, FIELD_LIMITS.path) ?? '',
    attributes: readAttributes(attributes),
  };
}

function readLink({ traceId, spanId, attributes }: JsonObject): JsonObject {
  const ids = { trace_id: readTraceId(idAsHex(traceId)), span_id: readSpanId(idAsHex(spanId)) };
  return addMissing(readAttributes(attributes), ids);
}

function readEnum<Name extends string | undefined>(value: Loose, names: readonly Name[]): Name | undefined {
  return names[readInteger(value) ?? names.findIndex((name) => name === enumName(value))];
}
