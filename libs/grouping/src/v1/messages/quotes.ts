import { MASK, wordSet } from './patterns';

const QUOTED = /(?<![\w\\])(?:"[^"]{0,300}"|'[^']{0,300}'|“[^“”]{0,300}”|`[^`']{0,300}[`'])(?!\w)/g;
const WORD_BEFORE = /(\w*)["']?(:?) ?$/;
/** What follows these is somebody's data. After other words, quotes usually hold a name from the code. */
const DATA_NOUNS = wordSet(`
  user username login account customer tenant owner role group email name named title id slug token value entry input
  string text literal date query search file filename folder directory path host hostname domain bucket queue topic
  channel database product item parsing parse received got
`);
const CODE_NOUNS =
  /(?:error|exception|reading|setting|property|attribute|field|column|key|argument|parameter|variable|module|method|function|class|table|constraint|type|reason|message|code|failed)s?$/i;
/** Postgres's `Key (email)=(ada@example.com)`. */
const ROW_VALUES = /(?<=\)=)\([^()]{0,300}\)/g;

export function maskQuotedValues(message: string): string {
  const text = message.replace(ROW_VALUES, MASK);
  return text.replace(QUOTED, (quoted, index: number) => {
    const before = text.slice(Math.max(index - 24, 0), index);
    if (/^.\W.$/.test(quoted) || /(?:module|column|table|attribute|import|field) named? $/i.test(before)) return quoted;
    const [, word = '', colon] = WORD_BEFORE.exec(before) ?? [];
    const isData =
      DATA_NOUNS.has(word.toLowerCase()) || (colon === ':' && !CODE_NOUNS.test(word) && !quoted.includes(' '));
    return isData ? MASK : quoted;
  });
}
