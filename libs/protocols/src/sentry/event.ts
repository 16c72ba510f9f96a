import { FIELD_LIMITS, type ErrorEvent, type JsonObject } from '@errata/model';
import type { Arrival } from '../wire/decoded';
import { newEventId, parseUuid, readEventId } from '../wire/ids';
import { readLevel, readName, readObject, readText, readTextMap, type Loose } from '../wire/loose';
import { plausibleTime, readTime } from '../wire/time';
import { readBreadcrumbs, readRequest, readUser } from './context';
import { readExceptions } from './exceptions';
import { readMessage } from './message';

export interface EventOrigin extends Arrival {
  /** From the envelope's header, which overrides the payload. */
  eventId?: string;
  /** Added to the sender's times. */
  clockDrift?: number;
}

/** Never fails: a field that makes no sense is left out and the event is kept. */
export function normaliseEvent(payload: JsonObject, origin: EventOrigin): ErrorEvent {
  const { projectId, receivedAt, clockDrift = 0 } = origin;
  const time = readTime(payload.timestamp);
  const tags = readTextMap(payload.tags, FIELD_LIMITS.name, FIELD_LIMITS.tags);
  const contexts = readObject(payload.contexts);
  const trace = readObject(contexts?.trace);
  const sdk = readObject(payload.sdk);
  const exceptions = readExceptions(payload);
  const { message, template } = readMessage(payload);
  const untyped = exceptions[0]?.type === undefined ? exceptions[0] : undefined;

  return {
    projectId,
    eventId: origin.eventId ?? readEventId(payload.event_id) ?? newEventId(),
    timestamp: plausibleTime(time && time + clockDrift, receivedAt),
    receivedAt,
    platform: readName(payload.platform)?.toLowerCase() ?? 'other',
    level: readLevel(payload.level) ?? 'error',
    environment: readName(payload.environment) ?? readName(tags.environment) ?? 'production',
    release: readName(payload.release),
    dist: readName(payload.dist),
    message: message ?? untyped?.value,
    messageTemplate: template,
    exceptions,
    fingerprint: readFingerprint(payload.fingerprint),
    logger: readText(payload.logger),
    transaction: readText(payload.transaction) ?? readText(payload.culprit),
    serverName: readText(payload.server_name),
    traceId: parseUuid(trace?.trace_id),
    spanId: readName(trace?.span_id)?.toLowerCase(),
    user: readUser(payload, origin.clientIp),
    request: readRequest(payload.request ?? payload['sentry.interfaces.Http']),
    tags,
    breadcrumbs: readBreadcrumbs(payload.breadcrumbs, clockDrift),
    contexts,
    extra: readObject(payload.extra),
    modules: payload.modules ? readTextMap(payload.modules, FIELD_LIMITS.name) : undefined,
    sdk: sdk && { name: readText(sdk.name), version: readText(sdk.version) },
  };
}

function readFingerprint(value: Loose): string[] | undefined {
  const parts = (Array.isArray(value) ? value : [value])
    .flatMap((part) => readText(part, FIELD_LIMITS.message) ?? [])
    .slice(0, FIELD_LIMITS.fingerprintParts);
  return parts.length > 0 ? parts : undefined;
}
