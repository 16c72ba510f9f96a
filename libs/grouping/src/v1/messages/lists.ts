import { anyOf, MASK } from './patterns';

const ITEM = /["']?[\w.@/\0-]{1,80}["']?/.source;
const SEVERAL = `${ITEM}(?:, ?${ITEM}){1,100}`;
const ANY_NUMBER = `${ITEM}(?:, ?${ITEM}){0,100}`;
const PLURAL =
  '\\b(?:ids|keys|items|names|users|groups|roles|hosts|nodes|peers|members|files|tags|labels|topics|queues|partitions|recipients|fields|columns|scopes|acls)';

/** Lists of words. A list of other values needs no pattern, since neighbouring masks become one. */
const LISTS = anyOf(
  [
    new RegExp(`\\[ ?(?:${SEVERAL})? ?]`),
    new RegExp(`(?<=${PLURAL}:? ?|: )\\[${ITEM}]`),
    /(?<=\b(?:Set|List|Array|ArrayBuffer|Vector|Seq|Map))\([^()]{0,500}\)/,
    new RegExp(`(?<=${PLURAL}(?: to| for)?: )${ANY_NUMBER}(?=$|[;)]| \\()`),
  ],
  'g',
);
/** The most words that one item of a list is expected to have. */
const MAX_ITEM_WORDS = 6;

export function maskLists(text: string): string {
  return /[[(:]/.test(text) ? text.replace(LISTS, MASK) : text;
}

/** Keeps one item of `node <*> ok node <*> ok`, and one mask of a run. */
export function withoutRepeats(words: string[]): string[] {
  const kept: string[] = [];
  for (const word of words) {
    kept.push(word);
    for (let size = 1; size <= MAX_ITEM_WORDS && size * 2 <= kept.length; size++) {
      if (!endsInRepeat(kept, size)) continue;
      kept.length -= size;
      break;
    }
  }
  return kept;
}

function endsInRepeat(words: string[], size: number): boolean {
  for (let index = words.length - size; index < words.length; index++) {
    if (words[index] !== words[index - size]) return false;
  }
  return words.includes(MASK, -size);
}
