import { createHash, randomUUID } from 'node:crypto';
import { readName, type Loose } from './loose';

/** A UUID in any of its spellings, as 32 lowercase hex digits. */
export function parseUuid(value: Loose): string | undefined {
  if (typeof value !== 'string' || value.length > 50) return undefined;
  const hex = value.replace(/[\s{}-]/g, '').toLowerCase();
  return /^[\da-f]{32}$/.test(hex) ? hex : undefined;
}

/** An id of another shape is hashed rather than replaced, so that a resent event is still recognised. */
export function readEventId(value: Loose): string | undefined {
  const uuid = parseUuid(value);
  if (uuid) return /^0+$/.test(uuid) ? undefined : uuid;
  const text = readName(value);
  return text && createHash('sha256').update(text).digest('hex').slice(0, 32);
}

export function newEventId(): string {
  return randomUUID().replaceAll('-', '');
}
