/** Later text is usually a dump of data. */
const MAX_LENGTH = 1000;

// Each alternative starts only at the beginning of a word and is bounded or never rescanned, so the time is linear.
const VARIABLE = new RegExp(
  [
    /\b[a-z][a-z\d+.-]{1,20}:\/\/[^\s"'<>)]+/, // URL
    /(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63})+/, // email
    /\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/, // UUID
    /\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]{0,6},? (?=\d|[A-Z][a-z]{2} {1,2}\d)/, // weekday in a date
    /\b(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]{0,6}(?= {1,2}\d)/, // month in a date
    /(?<![\w/.])(?:[a-z]:\\|\.{0,2}\/)[\w.@~-]+(?:[\\/][\w.@~-]*)+/, // path
    /\b[\da-f]{8,}\b/, // hash, which may by chance have no digit
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
);
const WORD = /-?\w+(?:[-.:+]\w+)*/g;
/** Words with digits that name a thing instead of counting one: `utf8`, `sha256`, `TS2304`, `ORA-00942`. */
const FIXED_NAME =
  /^(?:utf-?|sha-?|md|base|u?int|float|ipv|https?|oauth|log4j|i18n|s|h|ec|x)\d{1,3}$|^(?:TS|CS|ORA-|SQL|E)\d{3,5}$/;
const RUN_OF_MASKS = /<\*>(?:[\s,;:/.-]{0,3}<\*>)+/g;

/** Replaces what varies between two printings of one statement. */
export function maskMessage(message: string): string {
  return message
    .slice(0, MAX_LENGTH)
    .replace(VARIABLE, '<*>')
    .replace(WORD, (word) => (/\d/.test(word) && !FIXED_NAME.test(word) ? '<*>' : word))
    .replace(/\s+/g, ' ')
    .replace(RUN_OF_MASKS, '<*>')
    .trim();
}
