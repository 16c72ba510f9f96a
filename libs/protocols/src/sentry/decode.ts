import { LIMITS, type Signal } from '@errata/model';
import type { Arrival, Decoded } from '../wire/decoded';
import { decompress } from '../wire/decompress';
import { parseJsonObject } from '../wire/json';
import { PayloadError } from '../wire/payload-error';
import { splitItems, type EnvelopeHeader, type EnvelopeItem } from './envelope';
import { normaliseEvent } from './event';

/** Smaller differences are more likely time spent in a queue than a wrong clock. */
const CLOCK_DRIFT_THRESHOLD_MS = 55 * 60_000;

/** Any other type is counted as `unknown`, so that a sender cannot mint outcome names. */
const SKIPPED_TYPES = new Map<string, Signal>([
  ['log', 'logs'],
  ['span', 'spans'],
  ['transaction', 'spans'],
  ...[
    'attachment',
    'check_in',
    'client_report',
    'feedback',
    'profile',
    'profile_chunk',
    'raw_security',
    'replay_event',
    'replay_recording',
    'session',
    'sessions',
    'trace_metric',
    'user_report',
  ].map((type) => [type, 'other'] as const),
]);

/** Throws only for broken framing. An event that cannot be read is rejected alone. */
export function decodeEnvelope(envelope: EnvelopeHeader, arrival: Arrival): Decoded {
  const decoded: Decoded = { events: [], rejected: [], skipped: [] };
  const drift = arrival.receivedAt - (envelope.sentAt ?? arrival.receivedAt);
  const clockDrift = Math.abs(drift) > CLOCK_DRIFT_THRESHOLD_MS ? drift : 0;
  let eventId = envelope.eventId;

  for (const item of splitItems(envelope.rest)) {
    if (item.type !== 'event') {
      decoded.skipped.push(skip(item));
      continue;
    }
    try {
      const payload = parseJsonObject(item.payload, 'The event', LIMITS.eventBytes);
      decoded.events.push(normaliseEvent(payload, { ...arrival, eventId, clockDrift }));
    } catch (error) {
      if (!(error instanceof PayloadError)) throw error;
      decoded.rejected.push(error);
    }
    // An envelope should hold one event. Further ones keep their own ids, or they would count as duplicates.
    eventId = undefined;
  }
  return decoded;
}

export async function decodeStoreRequest(body: Buffer, arrival: Arrival): Promise<Decoded> {
  // The Raven clients send zlib or JSON in base64, which begins with "e", and say nothing of it in their headers.
  const isLegacy = /^e[AFJNy][\w+/]{10}/.test(body.toString('latin1', 0, 12));
  const json = isLegacy ? await decompress(Buffer.from(body.toString('latin1'), 'base64'), undefined) : body;
  const payload = parseJsonObject(json, 'The event', LIMITS.eventBytes);
  if (payload.type === 'transaction') {
    return { events: [], rejected: [], skipped: [skip({ type: 'transaction', count: 1 })] };
  }
  return { events: [normaliseEvent(payload, arrival)], rejected: [], skipped: [] };
}

function skip({ type, count }: Pick<EnvelopeItem, 'type' | 'count'>): Decoded['skipped'][number] {
  const signal = SKIPPED_TYPES.get(type);
  return { signal: signal ?? 'other', reason: `unsupported_${signal ? type : 'unknown'}`, count };
}
