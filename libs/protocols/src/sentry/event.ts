import { FIELD_LIMITS, type ErrorEvent, type JsonObject } from '@errata/model';
import type { Arrival } from '../wire/decoded';
import { newEventId, parseUuid, readEventId } from '../wire/ids';
import { readAnyAsText, readLevel, readName, readObject, readText, readTextMap, type Loose } from '../wire/loose';
import { plausibleTime, readTime } from '../wire/time';
import { readBreadcrumbs, readRequest, readUser } from './context';
import { withCspReport } from './csp';
import { readExceptions } from './exceptions';
import { withCurrentNames } from './legacy';
import { readMessage } from './message';
import { readData } from './values';

// eslint-disable-next-line no-control-regex -- it is the escape character that is sought
const COLOUR_CODE = /\x1b\[[\d;]*m/g;

export interface EventOrigin extends Arrival {
  /** From the envelope's header, which overrides the payload. */
  eventId?: string;
  /** Added to the sender's times. */
  clockDrift?: number;
}

/** Never fails: a field that makes no sense is left out and the event is kept. */
export function normaliseEvent(sent: JsonObject, origin: EventOrigin): ErrorEvent {
  const payload = withCspReport(withCurrentNames(sent));
  const { projectId, receivedAt, clockDrift = 0 } = origin;
  const time = readTime(payload.timestamp);
  const tags = readTextMap(payload.tags, FIELD_LIMITS.name, FIELD_LIMITS.tags);
  const contexts = readObject(payload.contexts);
  const trace = readObject(contexts?.trace);
  const sdk = readObject(payload.sdk);
  const exceptions = readExceptions(payload);
  for (const exception of exceptions) exception.value &&= withoutColours(exception.value);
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
    message: message === undefined ? untyped?.value : withoutColours(message),
    messageTemplate: template,
    exceptions,
    fingerprint: readFingerprint(payload.fingerprint),
    logger: readText(payload.logger),
    transaction: readText(payload.transaction),
    serverName: readText(payload.server_name) ?? readText(tags.server_name),
    traceId: parseUuid(trace?.trace_id),
    spanId: readName(trace?.span_id)?.toLowerCase(),
    user: readUser(payload, origin.clientIp),
    request: readRequest(payload.request),
    tags,
    breadcrumbs: readBreadcrumbs(payload.breadcrumbs, clockDrift),
    contexts,
    extra: readData(payload.extra),
    modules: payload.modules ? readTextMap(payload.modules, FIELD_LIMITS.name) : undefined,
    sdk: sdk && { name: readText(sdk.name), version: readText(sdk.version) },
  };
}

/** Text that was coloured for a terminal would garble titles, and hide a secret's name from the scrubber. */
function withoutColours(text: string): string {
  return text.includes('\x1b') ? text.replace(COLOUR_CODE, '') : text;
}

function readFingerprint(value: Loose): string[] | undefined {
  const parts = (Array.isArray(value) ? value : [value])
    .flatMap((part) => readAnyAsText(part, FIELD_LIMITS.message) ?? [])
    .slice(0, FIELD_LIMITS.fingerprintParts);
  return parts.length > 0 ? parts : undefined;
}
