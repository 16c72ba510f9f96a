import { FIELD_LIMITS, LIMITS, TRIMMED } from '@errata/model';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
/** Many loggers write the message after the fields that they were given. */
const LAST_KEYS = 100;
const MARK = Buffer.from(`,"${TRIMMED}":true`);

interface OpenObject {
  commas: number;
  /** Where the commas stand that follow the first keys. */
  late: number[];
}

/**
 * Cuts keys from the middle of each object that has too many, and marks it. This is done on the text, since an
 * object with a million keys takes seconds to build and as long again for each walk over it.
 */
export function withoutSurplusKeys(utf8: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let copied = 0;
  for (const [start, end] of findSurplus(utf8).sort(([a], [b]) => a - b)) {
    // It lies within an object that has been cut already.
    if (start < copied) continue;
    pieces.push(utf8.subarray(copied, start), MARK);
    copied = end;
  }
  return copied === 0 ? utf8 : Buffer.concat([...pieces, utf8.subarray(copied)]);
}

function findSurplus(utf8: Buffer): [start: number, end: number][] {
  const surplus: [number, number][] = [];
  const open: (OpenObject | undefined)[] = [];
  for (let i = 0, depth = 0; i < utf8.length; i++) {
    const byte = utf8[i];
    if (byte === QUOTE) {
      for (i++; i < utf8.length && utf8[i] !== QUOTE; i++) if (utf8[i] === BACKSLASH) i++;
    } else if (byte === 0x7b || byte === 0x5b) {
      if (++depth <= LIMITS.nestingDepth) open[depth] = byte === 0x7b ? { commas: 0, late: [] } : undefined;
    } else if (byte === COMMA) {
      const object = open[depth];
      if (object && ++object.commas >= FIELD_LIMITS.keys - LAST_KEYS) object.late.push(i);
    } else if (byte === 0x7d || byte === 0x5d) {
      const late = open[depth--]?.late;
      if (late && late.length > LAST_KEYS) surplus.push([late[0] ?? 0, late.at(-LAST_KEYS) ?? 0]);
    }
  }
  return surplus;
}
