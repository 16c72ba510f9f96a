import { FIELD_LIMITS, LIMITS, type JsonObject } from '@errata/model';
import { readEventId } from '../wire/ids';
import { parseJsonObject, toUtf8 } from '../wire/json';
import { readInteger, readName, readText } from '../wire/loose';
import { PayloadError } from '../wire/payload-error';
import { readTime } from '../wire/time';

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;

export interface EnvelopeHeader {
  eventId?: string;
  dsn?: string;
  sentAt?: number;
  /** The bytes after the header's line. */
  rest: Buffer;
}

export interface EnvelopeItem {
  type: string;
  /** How many logs or spans the payload holds. */
  count: number;
  payload: Buffer;
}

/** Reads only the first line, so that the sender can be authenticated before the rest is touched. */
export function readEnvelopeHeader(body: Buffer): EnvelopeHeader {
  const bytes = toUtf8(body);
  const start = skipBlank(bytes, 0);
  if (start === bytes.length) throw new PayloadError('malformed', 'The envelope is empty.');
  const { header, next } = readHeaderLine(bytes, start, 'The envelope header');
  // Taken as an envelope without items, it would be acknowledged and lost.
  if (skipBlank(bytes, next) === bytes.length && (header.exception || header.logentry || header.message)) {
    throw new PayloadError('malformed', 'The body is a bare event, not an envelope; send it to the store route.');
  }
  const sentAt = readTime(header.sent_at) ?? 0;
  return {
    eventId: readEventId(header.event_id),
    dsn: readText(header.dsn, FIELD_LIMITS.path),
    // Go and .NET send the year 1 for a time that was never set.
    sentAt: sentAt > 0 ? sentAt : undefined,
    rest: bytes.subarray(next),
  };
}

export function splitItems(bytes: Buffer): EnvelopeItem[] {
  const items: EnvelopeItem[] = [];
  for (let offset = skipBlank(bytes, 0); offset < bytes.length;) {
    if (items.length === LIMITS.envelopeItems) {
      throw new PayloadError('too_many_items', `The envelope has more than ${LIMITS.envelopeItems} items.`);
    }
    const name = `envelope item ${items.length + 1}`;
    const { header, next } = readHeaderLine(bytes, offset, `The header of ${name}`);
    const type = readName(header.type)?.toLowerCase();
    if (!type) throw new PayloadError('malformed', `The header of ${name} has no type.`);
    const end = header.length == null ? lineEnd(bytes, next) : declaredEnd(bytes, next, header, name);
    const count = Math.min(readInteger(header.item_count) ?? 1, Math.max(end - next, 1));
    items.push({ type, count, payload: bytes.subarray(next, end) });
    offset = skipBlank(bytes, end);
  }
  return items;
}

function readHeaderLine(bytes: Buffer, start: number, what: string): { header: JsonObject; next: number } {
  const end = lineEnd(bytes, start);
  const header = parseJsonObject(bytes.subarray(start, end), what, LIMITS.envelopeHeaderBytes);
  return { header, next: Math.min(end + 1, bytes.length) };
}

function declaredEnd(bytes: Buffer, start: number, header: JsonObject, name: string): number {
  const length = readInteger(header.length);
  if (length === undefined) throw new PayloadError('malformed', `The length of ${name} is not a number of bytes.`);
  const end = start + length;
  if (end > bytes.length) {
    throw new PayloadError(
      'malformed',
      `The length of ${name} is ${length} bytes, but only ${bytes.length - start} follow.`,
    );
  }
  const after = bytes[end] === RETURN ? end + 1 : end;
  if (after < bytes.length && bytes[after] !== NEWLINE) {
    throw new PayloadError('malformed', `The length of ${name} is ${length} bytes, but no newline follows them.`);
  }
  return end;
}

function lineEnd(bytes: Buffer, start: number): number {
  const newline = bytes.indexOf(NEWLINE, start);
  return newline === -1 ? bytes.length : newline;
}

function skipBlank(bytes: Buffer, start: number): number {
  let offset = start;
  // Senders written in C may end the body with its terminating NUL.
  while (offset < bytes.length && bytes.readUInt8(offset) <= SPACE) offset++;
  return offset;
}
