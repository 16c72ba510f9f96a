import { maskAssignedValues } from './assignments';
import { maskLists, withoutRepeats } from './lists';
import { MASK } from './patterns';
import { maskQuotedValues } from './quotes';
import { maskShapes } from './shapes';
import { maskUserNames } from './user-names';
import { readWords } from './words';

export const MASK_SHOWN = '<*>';

const MAX_LENGTH = 4096;
/** Later text is usually a dump of data. Counted after masking, so that long values do not move the cut. */
const MAX_WORDS = 80;
// eslint-disable-next-line no-control-regex -- terminals' colour codes begin with ESC
const COLOUR = /\x1b\[[\d;]{0,20}m/g;

/**
 * The words that two printings of one statement share, with `<*>` for each run of values. Punctuation is left out,
 * because it comes and goes with optional values. Every pattern here starts only at a word's edge or has a bounded
 * length, which keeps the time linear.
 */
export function maskMessage(message: string): string {
  let text = message.slice(0, MAX_LENGTH).replace(COLOUR, '').replace(/\s+/g, ' ').trim();
  for (const step of [maskShapes, maskAssignedValues, maskQuotedValues, maskUserNames, maskLists]) text = step(text);
  const words = withoutRepeats(readWords(text)).slice(0, MAX_WORDS);
  return words.length > 0 ? words.join(' ').replaceAll(MASK, MASK_SHOWN) : text.slice(0, MAX_WORDS);
}
