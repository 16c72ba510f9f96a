import {
  decodeArguslogEvent,
  decodeBatch,
  decodeEnvelope,
  decodeJsonLines,
  decodeOtlp,
  decodeSdkLogs,
  decodeStoreRequest,
  readEnvelopeHeader,
  type Arrival,
  type Decoded,
} from '@errata/protocols';
import type { Details, Format } from './job';

interface Content extends Decoded {
  details?: Details;
  /** The part of the body that is the same in a retry, if not all is. */
  lasting?: Buffer;
}

export async function decodeAs(format: Format, body: Buffer, arrival: Arrival, maxBytes: number): Promise<Content> {
  const nothing = { events: [], rejected: [], skipped: [] };
  switch (format.name) {
    case 'envelope': {
      const header = readEnvelopeHeader(body);
      const envelope = { eventId: header.eventId, dsn: header.dsn };
      return { ...decodeEnvelope(header, arrival), details: { envelope }, lasting: header.rest };
    }
    case 'store':
      return decodeStoreRequest(body, arrival, maxBytes);
    case 'arguslog':
      return decodeArguslogEvent(body, arrival);
    case 'sdk-logs': {
      const entries = decodeSdkLogs(body, arrival);
      return { ...nothing, entries, details: { isBareArray: entries.isBareArray } };
    }
    case 'lines':
      return { ...nothing, entries: decodeJsonLines(body, arrival) };
    case 'otlp':
      return { ...nothing, entries: decodeOtlp(format.signal, format.encoding, body, arrival) };
    case 'batch': {
      const batch = decodeBatch(body, { ...arrival, sentAt: format.sentAt });
      const { events, entries, idempotencyKey, rejected } = batch;
      const native = { idempotencyKey, rejected, drops: [...batch.losses, ...batch.rejectedSums] };
      return { ...nothing, events, entries, details: { native } };
    }
  }
}
