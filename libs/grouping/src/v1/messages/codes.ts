/** Words with digits that name a thing instead of counting one. */
const FIXED_NAME =
  /^(?:utf-?(?:8|16|32)|sha-?(?:1|256|512)|md5|base(?:32|64)|(?:u?int|float)(?:8|16|32|64)|ipv[46]|oauth2|socks[45]|log4j|i18n|k8s|s3|ec2|x509|2fa)$/i;
/** `TS2304`, `ORA-00942`, Prisma's `P2002`, Mongo's `E11000`, `ERR_HTTP2_STREAM_ERROR`, `OAuth2Error`. */
const ERROR_NAME =
  /^(?:(?:TS|CS|MSB|ORA-|PLS-|SQL|AADSTS|ERR[-_]?)\d{3,6}|P[1-6]0\d\d|E\d{3,5}|(?:ERR|ERROR|E)_[A-Z]+\d?(?:_[A-Z]+\d?)*|[A-Za-z][\w.$]*(?:Error|Exception))$/;
/** `getS3Object`: an id would not go on in whole words after its digits. */
const CAMEL_CASE = /^[A-Za-z][a-z]+(?:[A-Z][a-z]{2,})*[A-Z]{0,3}\d{1,2}(?:[A-Z][a-z]{3,})+$/;
const BEFORE_A_CODE =
  /(?:\b(?:errno|sqlstate|hresult)|(?:\b|_)(?:error|err|status|exit|response)[ _]?code)["']? ?[:=[(]? ?["']?-?$|(?:\b(?:error|err|code|exit status)|winerror) [#(]?-?$|(?<![\w.] )\bcode["']? ?[:=] ?["']?-?$/i;
const BEFORE_A_STATUS = /\b(?:HTTP(?:\/[\d.]+)?|status(?: of)?|returned|responded(?: with)?|response) \(?$/i;
const STATUS_TEXT =
  /^:? \(?(?:Bad|Unauthorized|Forbidden|Not [A-Z]|Conflict|Unprocessable|Too Many|Internal|Service Un|Gateway|(?:Client|Server) Error)/;
const AFTER_A_NAME = /^ is (?:not (?:a function|iterable)|undefined|null)/;
const BEFORE_A_NAME =
  /\b(?:reading|setting|property|attribute|field|column|argument|parameter|variable|module(?: named)?|KeyError):? ['"`]$/i;

/** Whether a word that looks like a value is in fact what tells this error from its neighbours. */
export function isCode(word: string, before: string, after: string): boolean {
  if (FIXED_NAME.test(word) || ERROR_NAME.test(word) || CAMEL_CASE.test(word)) return true;
  if (AFTER_A_NAME.test(after) && /^[A-Za-z_$][\w.$]*$/.test(word) && word.includes('.')) return true;
  if (/^[45]\d\d$/.test(word) && (STATUS_TEXT.test(after) || BEFORE_A_STATUS.test(before))) return true;
  if (/^(?:[A-Z]{0,2}\d{1,5}|\d\d[A-Z]\d\d|0x[89cC][\da-fA-F]{7})$/.test(word)) return BEFORE_A_CODE.test(before);
  return BEFORE_A_NAME.test(before) && /^[A-Za-z_][A-Za-z_$.]*(?:\d{1,2}[A-Za-z_]*)?$/.test(word);
}
