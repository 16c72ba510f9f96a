import { LIMITS } from '@errata/model';
import { EntryCollector } from '../entries/collector';
import { StructureBudget } from '../wire/batch-json';
import type { Arrival, Decoded, Skipped } from '../wire/decoded';
import { decompress } from '../wire/decompress';
import { parseJsonObject } from '../wire/json';
import { PayloadError } from '../wire/payload-error';
import { clockDriftOf } from '../wire/time';
import { addEntryItem, ENTRY_TYPES } from './entry-items';
import { splitItems, type EnvelopeHeader, type EnvelopeItem } from './envelope';
import { normaliseEvent } from './event';
import { addTransaction } from './spans';

/** Any other type is counted as `unknown`, so that a sender cannot mint outcome names. */
const SKIPPED_TYPES = new Set([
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
]);

/** Throws only for broken framing. An event that cannot be read is rejected alone. */
export function decodeEnvelope(envelope: EnvelopeHeader, arrival: Arrival): Decoded {
  const decoded: Decoded = { events: [], rejected: [], skipped: [] };
  const clockDrift = clockDriftOf(envelope.sentAt, arrival.receivedAt);
  let eventId = envelope.eventId;
  let collector: EntryCollector | undefined;
  const budget = new StructureBudget();

  for (const item of splitItems(envelope.rest)) {
    if (ENTRY_TYPES.has(item.type)) {
      addEntryItem((collector ??= new EntryCollector(arrival, clockDrift)), item, budget);
      continue;
    }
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
  if (collector) decoded.entries = collector.finish();
  return decoded;
}

export async function decodeStoreRequest(body: Buffer, arrival: Arrival): Promise<Decoded> {
  // The Raven clients send zlib or JSON in base64, which begins with "e", and say nothing of it in their headers.
  const isLegacy = /^e[AFJNy][\w+/]{10}/.test(body.toString('latin1', 0, 12));
  const json = isLegacy ? await decompress(Buffer.from(body.toString('latin1'), 'base64'), undefined) : body;
  const payload = parseJsonObject(json, 'The event', LIMITS.eventBytes);
  if (payload.type === 'transaction') {
    const collector = new EntryCollector(arrival);
    addTransaction(collector, payload);
    return { events: [], rejected: [], skipped: [], entries: collector.finish() };
  }
  return { events: [normaliseEvent(payload, arrival)], rejected: [], skipped: [] };
}

function skip({ type, count }: EnvelopeItem): Skipped {
  return { signal: 'other', reason: `unsupported_${SKIPPED_TYPES.has(type) ? type : 'unknown'}`, count };
}
