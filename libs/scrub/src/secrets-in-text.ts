export const FILTERED = '[Filtered]';

const TOKEN_SHAPES = new RegExp(
  [
    /-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----[^]*?(?:-----END [A-Z ]{0,20}PRIVATE KEY-----|$)/,
    /(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/,
    /\b(?:[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|glpat-|xox[abprs]-|sk-(?:ant|proj)-|npm_(?=\w{36})|errata_pat_)[\w-]{10,}/,
    /\b(?:AKIA|ASIA)[A-Z\d]{16}\b/,
    /\bAIza[\w-]{35}/,
    /(?<=hooks\.slack\.com\/)services\/[\w/]+/,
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
  /\d{4}[ +-]?\d{4}[ +-]?\d\d|[@]|earer |Basic |eyJ|-----|k_[lt]|gh[pousr]_|_pat_|glpat|xox|sk-|npm_|A[KS]IA|AIza|slack/;

export function replaceTokens(text: string): string {
  return text
    .replace(TOKEN_SHAPES, FILTERED)
    .replace(AUTH_SCHEME, `$1${FILTERED}`)
    .replace(URL_PASSWORD, `$1${FILTERED}@`);
}
