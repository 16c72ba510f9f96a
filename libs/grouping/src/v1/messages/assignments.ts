import { MASK } from './patterns';

/** `key=`, `key = `, `key => ` and JSON's `"key":`. */
const KEY = /(?<![\w.-])([\w.-]{1,80})(?:(?:\]|\(\))? ?=>?(?![=~])|["']: ?(?=["']))/g;
/** These keys hold the error itself, as in `msg="no route" err=timeout`. */
const TELLING_KEY =
  /(?:^|[._-])(?:msg|message|err|error|errno|exception|cause|reason|code|desc|detail|event|op|field|property|column|constraint|hresult)$|[a-z](?:Error|ErrorCode|Message)$/i;
/** A value such as `Dropped:sts:0` is data under any key. */
const STATE_DUMP = / ?[A-Za-z]{1,40}:[\w:]{0,40}\d/y;
const QUOTED = /"(?:[^"\\]|\\.)*"?|'[^']*'?/y;
const BARE = /[^\s,;&()[\]{}<>"]*(?:,[^\s,;&()[\]{}<>"=:]+(?![^\s,;)\]}]))*/y;
const NEXT_KEY = /[\w.-]{1,80} ?=/y;
const [OPENING, CLOSING] = ['([{<', ')]}>'];
/** A longer value in brackets is taken to be unclosed. */
const MAX_BRACKETED = 500;

export function maskAssignedValues(text: string): string {
  let result = '';
  let copied = 0;
  KEY.lastIndex = 0;
  for (let key; (key = KEY.exec(text));) {
    if (TELLING_KEY.test(key[1] ?? '') && endOfMatch(STATE_DUMP, text, KEY.lastIndex) === KEY.lastIndex) continue;
    result += `${text.slice(copied, KEY.lastIndex)}${MASK} `;
    copied = KEY.lastIndex = endOfValue(text, KEY.lastIndex, / =>?$/.test(key[0]));
  }
  return result + text.slice(copied);
}

function endOfValue(text: string, afterSign: number, isSpaced: boolean): number {
  // In `logname= uid=0` the first value is empty.
  const start = isSpaced && text[afterSign] === ' ' ? afterSign + 1 : afterSign;
  if (start > afterSign && endOfMatch(NEXT_KEY, text, start) > start) return afterSign;
  const quoted = endOfMatch(QUOTED, text, start);
  if (quoted > start) return quoted;
  const bare = endOfMatch(BARE, text, start);
  return endOfBrackets(text, text.startsWith(' {', bare) ? bare + 1 : bare) ?? bare;
}

function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

function endOfBrackets(text: string, start: number): number | undefined {
  const open = text[start];
  const close = open && CLOSING[OPENING.indexOf(open)];
  if (!close) return undefined;
  let depth = 0;
  for (let index = start; index < Math.min(text.length, start + MAX_BRACKETED); index++) {
    if (text[index] === open) depth++;
    else if (text[index] === close && --depth === 0) return index + 1;
  }
  return undefined;
}
