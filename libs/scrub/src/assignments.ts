import { FILTERED } from './secrets-in-text';

// A name, perhaps in quotes or brackets, then `=`, `:` or `=>`, perhaps URL-encoded; or an XML tag.
const NAME_AND_SIGN =
  /(?<![\w.-])([\w.-]{1,100})(?:(?:\\?["']\]?|\]|%5D|%22)?[ \t]{0,16}(?:=>|[=:](?![=:]|\/\/)|%3[AD])[ \t]{0,16}|>)/gi;
// Python writes b'…' and u'…'.
const OPENING_QUOTE = /[bu]?(\\"|["'])/y;
const BARE = /(?:(?:Bearer|Basic|Digest|Token) )?(?:\[Filtered\]|[^\s&;"']*[^\s&;"',)}\]])/iy;
const REST_OF_LINE = /[^\r\n"']+/y;
const MAX_ELEMENT_TEXT = 500;

interface Value {
  end: number;
  quote: string;
}

/** Replaces the value in `name=value`, `name: value` and `"name": "value"` wherever the name is a secret's. */
export function replaceAssignedValues(
  text: string,
  isSecret: (name: string) => boolean,
  { onlyQuoted = false } = {},
): string {
  let result = '';
  let copied = 0;
  NAME_AND_SIGN.lastIndex = 0;
  for (let match; (match = NAME_AND_SIGN.exec(text));) {
    // In `%26pwd%3D…` the name begins after the escape.
    const name = match[1]?.slice(text[match.index - 1] === '%' ? 2 : 0) ?? '';
    if (!isSecret(name) || isProse(text, match.index, name)) continue;
    const start = NAME_AND_SIGN.lastIndex;
    const element = match[0] === `${match[1]}>` && elementTextAt(text, start);
    if (element === undefined) continue;
    const value = onlyQuoted
      ? literalAt(text, start)
      : element || (quotedAt(text, start) ?? unquotedAt(text, start, name));
    if (!value) continue;
    result += text.slice(copied, start) + value.quote + FILTERED + value.quote;
    copied = NAME_AND_SIGN.lastIndex = value.end;
  }
  return result + text.slice(copied);
}

/** "Unexpected token: }", "InvalidTokenError: expired" and "auth/token.js:12" name no secret. */
function isProse(text: string, index: number, name: string): boolean {
  return (
    /(?:Error|Exception|\.(?:[cm]?[jt]sx?|py|java|kt|go|rb|php|cs))$/.test(name) ||
    /unexpected $/i.test(text.slice(Math.max(0, index - 11), index))
  );
}

/** In source code, the quote in `'Bad token: ' + token` closes a string instead of opening one. */
function literalAt(text: string, start: number): Value | undefined {
  const opensText = /^[bu]?["'][^\s"',;)+]/.test(text.slice(start, start + 3));
  return opensText ? quotedAt(text, start) : undefined;
}

/** A value whose closing quote was cut off runs to the end. */
function quotedAt(text: string, start: number): Value | undefined {
  OPENING_QUOTE.lastIndex = start;
  const quote = OPENING_QUOTE.exec(text)?.[1];
  if (!quote) return undefined;
  let index = OPENING_QUOTE.lastIndex;
  while (index < text.length && !text.startsWith(quote, index)) index += text[index] === '\\' ? 2 : 1;
  return { end: index + quote.length, quote };
}

/** Only what a closing tag follows, since `>` is many things besides. */
function elementTextAt(text: string, start: number): Value | undefined {
  const length = text.slice(start, start + MAX_ELEMENT_TEXT + 1).indexOf('<');
  return length > 0 && text[start + length + 1] === '/' ? { end: start + length, quote: '' } : undefined;
}

function unquotedAt(text: string, start: number, name: string): Value | undefined {
  if (text[start] === '[' || text[start] === '{') return { end: structureEnd(text, start), quote: '' };
  const pattern = /cookie$/i.test(name) ? REST_OF_LINE : BARE;
  pattern.lastIndex = start;
  return pattern.test(text) ? { end: pattern.lastIndex, quote: '' } : undefined;
}

function structureEnd(text: string, start: number): number {
  for (let index = start, depth = 0; index < text.length; index++) {
    if (text[index] === '[' || text[index] === '{') depth++;
    else if ((text[index] === ']' || text[index] === '}') && --depth === 0) return index + 1;
  }
  return text.length;
}
