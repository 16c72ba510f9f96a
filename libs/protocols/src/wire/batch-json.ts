import { LIMITS, type Json } from '@errata/model';
import { parseJsonText } from './json';
import { PayloadError } from './payload-error';

export const TOO_DEEP = '[Too deep]';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** Every integer with fewer digits fits a double. */
const SAFE_DIGITS = 16;

/** Bounds what one request may build in memory, across all of its documents. */
export class StructureBudget {
  private left: number = LIMITS.structuresPerRequest;

  spend(count: number): void {
    if ((this.left -= count) >= 0) return;
    throw new PayloadError('too_large', `The request has more than ${LIMITS.structuresPerRequest} objects and arrays.`);
  }
}

/**
 * Reads JSON that holds many entries, so that the oddity of one costs the others nothing: what nests too deeply is cut
 * off, and an integer that a double would round becomes a string. Gives nothing if the text is not JSON.
 */
export function parseBatchJson(utf8: Buffer, budget = new StructureBudget()): Json | undefined {
  let text = '';
  let copied = 0;
  let depth = 0;
  let structures = 0;
  const replace = (start: number, end: number, replacement: string): void => {
    text += `${utf8.toString('utf8', copied, start)}"${replacement}"`;
    copied = end;
  };

  for (let i = 0, cutFrom = 0; i < utf8.length; i++) {
    const byte = utf8[i] ?? 0;
    if (byte === QUOTE) {
      for (i++; i < utf8.length && utf8[i] !== QUOTE; i++) if (utf8[i] === BACKSLASH) i++;
    } else if (byte === 0x7b || byte === 0x5b) {
      if (++depth <= LIMITS.nestingDepth + 1) structures++;
      if (depth === LIMITS.nestingDepth + 1) cutFrom = i;
    } else if (byte === 0x7d || byte === 0x5d) {
      if (depth-- === LIMITS.nestingDepth + 1) replace(cutFrom, i + 1, TOO_DEEP);
    } else if (byte === 0x2d || isDigit(byte)) {
      const start = i;
      while (isPartOfNumber(utf8[i + 1] ?? 0)) i++;
      if (i + 1 - start < SAFE_DIGITS || depth > LIMITS.nestingDepth) continue;
      const number = utf8.toString('latin1', start, i + 1);
      if (/^-?\d+$/.test(number) && !Number.isSafeInteger(Number(number))) replace(start, i + 1, number);
    }
  }
  // Brackets that are never closed have not been cut, and the parser would hold them all.
  if (depth !== 0) return undefined;
  budget.spend(structures);
  return parseJsonText(text + utf8.toString('utf8', copied));
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

function isPartOfNumber(byte: number): boolean {
  return isDigit(byte) || byte === 0x2e || (byte | 0x20) === 0x65 || byte === 0x2b || byte === 0x2d;
}
