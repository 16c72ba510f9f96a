import { FIELD_LIMITS, type ErrorEvent, type JsonObject } from '@errata/model';
import { normaliseEvent, type EventOrigin } from '../sentry/event';
import { parseUuid, readSpanId, readTraceId } from '../wire/ids';
import { readObject, readObjects, readText, type Loose } from '../wire/loose';

/** For each kind of object, the fields that Sentry spells differently. */
const SENTRY_NAMES = {
  event: { eventId: 'event_id', time: 'timestamp', serverName: 'server_name' },
  mechanism: { isGroup: 'is_exception_group', id: 'exception_id', parentId: 'parent_id' },
  frame: {
    file: 'filename',
    absPath: 'abs_path',
    line: 'lineno',
    column: 'colno',
    preContext: 'pre_context',
    contextLine: 'context_line',
    postContext: 'post_context',
  },
  user: { ipAddress: 'ip_address' },
  request: { query: 'query_string', body: 'data' },
  breadcrumb: { time: 'timestamp' },
};

/** It goes through Sentry's reader, so that one set of repairs and limits holds for the events of every SDK. */
export function readNativeEvent(entry: JsonObject, origin: EventOrigin): ErrorEvent {
  const payload = {
    ...renamed(entry, 'event'),
    exception: readObjects(entry.exceptions).map(asSentryException).reverse(),
    user: renamed(entry.user, 'user'),
    request: renamed(entry.request, 'request'),
    breadcrumbs: readObjects(entry.breadcrumbs).map((crumb) => renamed(crumb, 'breadcrumb')),
  };
  const event = normaliseEvent(payload, origin);
  event.messageTemplate = readText(entry.messageTemplate, FIELD_LIMITS.message);
  event.traceId = readTraceId(entry.traceId);
  event.spanId = readSpanId(entry.spanId);
  if (origin.origin?.service) event.tags.service ??= origin.origin.service;
  addDebugIds(event, readObject(entry.debugIds) ?? {});
  return event;
}

function asSentryException(exception: JsonObject): JsonObject {
  const frames = readObjects(exception.frames).map((frame) => renamed(frame, 'frame'));
  return {
    ...exception,
    stacktrace: { frames: frames.reverse(), raw: exception.stack ?? null },
    mechanism: renamed(exception.mechanism, 'mechanism'),
  };
}

function renamed(value: Loose, kind: keyof typeof SENTRY_NAMES): JsonObject | null {
  const fields = readObject(value);
  if (!fields) return null;
  const names = new Map(Object.entries(SENTRY_NAMES[kind]));
  return Object.fromEntries(Object.entries(fields).map(([name, item]) => [names.get(name) ?? name, item]));
}

/** Afterwards, so that frames that were read from text get theirs too. */
function addDebugIds({ exceptions }: ErrorEvent, debugIds: JsonObject): void {
  for (const frame of exceptions.flatMap(({ frames }) => frames))
    frame.debugId = parseUuid(debugIds[frame.absPath ?? frame.file ?? '']);
}
