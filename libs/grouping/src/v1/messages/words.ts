import { isCode } from './codes';
import { MASK, wordSet } from './patterns';
import { isValue } from './values';

/** Scripts that are written without spaces stand apart from the numbers and ids between them. */
const UNSPACED = '\\u0e00-\\u0e7f\\u3040-\\u9fff\\uac00-\\ud7af';
const LETTERS = `(?:\\w|(?![${UNSPACED}])[\\p{L}\\p{M}])+`;
const WORD = new RegExp(
  `\\0|[${UNSPACED}]+|${LETTERS}(?:(?:[-~+/\\\\@$]{1,3}|/?\\.)${LETTERS})*|(?<=['"\`])[^\\w\\s](?=['"\`])`,
  'gu',
);

/** How many characters on each side of a word help to judge it. */
const CONTEXT = 32;

const UNITS = wordSet(`
  b byte bytes bit bits k m g kb mb gb tb pb kib mib gib tib kbps mbps gbps hz khz mhz ghz percent
  ns us µs ms s h d sec secs second seconds msec msecs usec millis millisecond milliseconds microseconds nanoseconds
  min mins minute minutes hr hrs hour hours day days week weeks month months year years usd eur gbp
`);
const COUNTED =
  /^(?:item|row|record|file|error|warning|time|attempt|task|job|block|node|message|request|event|connection|user|result|argument|character|line|packet|failure|thread|worker|page|order|partition|key)s$/;
const STATES_A_FACT = /\b(?:is|are|was|were|be|of|not|or|on|to|got|returned)[ -]$/;
const NOTHING = wordSet('null nil none undefined nan infinity unknown n/a yes no');

/** The message's words, with a mask for each that is a value. */
export function readWords(text: string): string[] {
  const words: string[] = [];
  for (const { 0: word, index } of text.matchAll(WORD)) {
    const lower = word.toLowerCase();
    const followsValue = words.at(-1) === MASK;
    const before = text.slice(Math.max(index - CONTEXT, 0), index);
    const after = text.slice(index + word.length, index + word.length + CONTEXT);
    if (followsValue && (UNITS.has(lower) || (lower === 'and' && /^ [\d\0]/.test(after)))) continue;

    if (followsValue && COUNTED.test(word)) words.push(word.slice(0, -1));
    else if (NOTHING.has(lower)) words.push(standsAlone(word, before, after) ? MASK : word);
    else words.push(isValue(word, before) && !isCode(word, before, after) ? MASK : word);
  }
  return words;
}

/** `owner: null` prints a value, while `properties of null` names the fault. */
function standsAlone(word: string, before: string, after: string): boolean {
  if (after.startsWith('[')) return true;
  const isPrinted = /[:=([,|] ?$/.test(before) || (word === 'null' && !STATES_A_FACT.test(before));
  return isPrinted && /^(?:$|[,;.|)\]}]| \w{1,30}[:=])/.test(after);
}
