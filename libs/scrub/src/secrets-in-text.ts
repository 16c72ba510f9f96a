export const FILTERED = '[Filtered]';

const TOKEN_SHAPES = new RegExp(
  [
    /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^]*?(?:-----END [A-Z ]{0,20}PRIVATE KEY-----|$)/,
    /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/,
    /\b(?:[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|glpat-|xox[abprs]-|sk-(?:ant|proj)-|npm_(?=\w{36})|errata_pat_)[\w-]{10,}/,
    /\b(?:AKIA|ASIA)[A-Z\d]{16}\b/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
// A word of plain letters after "Bearer" or "Basic" is prose, as in "Bearer authentication failed".
const AUTH_SCHEME = /\b([Bb]earer |Basic )(?![A-Z]?[a-z]{1,15}(?![\w+/=-]))[\w.~+/=-]{6,}/g;
const URL_PASSWORD = /(:\/\/[^\s:/?#]{0,256}:)[^\s/?#]{1,256}@/g;

/** Text without any of these holds nothing that is known by its shape alone. */
export const SHAPE_HINT =
  /\d{4}[ -]?\d{4}[ -]?\d\d|[@]|earer |Basic |eyJ|-----|k_[lt]|gh[pousr]_|_pat_|glpat|xox|sk-|npm_|A[KS]IA/;

export function replaceTokens(text: string): string {
  return text
    .replace(TOKEN_SHAPES, FILTERED)
    .replace(AUTH_SCHEME, `$1${FILTERED}`)
    .replace(URL_PASSWORD, `$1${FILTERED}@`);
}

const NAME_AND_SIGN = /(?<![\w.-])([\w.-]{1,100})(?:\\?["']|\]|%5D)? {0,2}(?:=>|[=:](?![=:]|\/\/)|%3D) {0,2}/gi;
const QUOTED = /\\"[^]*?(?:\\"|$)|"(?:[^"\\]|\\[^]?)*"?|'(?:[^'\\]|\\[^]?)*'?/y;
const LIST = /\[[^\]\n]*\]?|\{[^}\n]*\}?/y;
const BARE = /(?:(?:Bearer|Basic|Digest|Token) )?(?:\[Filtered\]|[^\s&;"']*[^\s&;"',)}\]])/iy;
const REST_OF_LINE = /[^\r\n"']+/y;

/** Replaces the value in `name=value`, `name: value` and `"name": "value"` wherever the name is a secret's. */
export function replaceAssignedValues(text: string, isSecret: (name: string) => boolean): string {
  let result = '';
  let copied = 0;
  NAME_AND_SIGN.lastIndex = 0;
  for (let match; (match = NAME_AND_SIGN.exec(text));) {
    const name = match[1] ?? '';
    if (!isSecret(name) || isProse(text, match.index, name)) continue;
    const start = NAME_AND_SIGN.lastIndex;
    const unquoted = /cookie$/i.test(name) ? REST_OF_LINE : BARE;
    const value = matchAt(QUOTED, text, start) ?? matchAt(LIST, text, start) ?? matchAt(unquoted, text, start);
    if (value === undefined) continue;
    const quote = /^\\?["']/.exec(value)?.[0] ?? '';
    result += text.slice(copied, start) + quote + FILTERED + quote;
    copied = NAME_AND_SIGN.lastIndex = start + value.length;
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

function matchAt(pattern: RegExp, text: string, index: number): string | undefined {
  pattern.lastIndex = index;
  return pattern.exec(text)?.[0];
}
