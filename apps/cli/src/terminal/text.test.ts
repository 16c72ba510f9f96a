import fc from 'fast-check';
import { expect, it } from 'vitest';
import { printable, printableJson } from './text';

const unit = fc.oneof(fc.constantFrom(...'\x1b\x07\r\n\x7f\x9b\u202e\u2028"\\'), fc.string({ unit: 'binary' }));
const OBEYED = /[\p{Cc}\u2028\u202e]/u;

it('prints any text without a character that a terminal obeys, and as JSON without loss', () => {
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      expect(printable(text)).not.toMatch(OBEYED);
      expect(printableJson(text)).not.toMatch(OBEYED);
      expect(JSON.parse(printableJson({ text }, 2))).toEqual({ text });
    }),
    { seed: 1 },
  );
});
