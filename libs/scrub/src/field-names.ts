/** Secret wherever they stand in a name, as in `dbpassword` or `X-Api-Key`. Tested without separators. */
const SECRET_PARTS =
  /password|passwd|passphrase|apikey|privatekey|accesskey|secretkey|authorization|credential|cookie|creditcard|cardnumber|ccnumber|sessionid|sessid|(?:token|secret)$/;
/** Secret only as whole words, so that `author`, `passenger` and `tokenizer` stay readable. */
const SECRET_WORDS = /(?:^|_)(?:secrets?|tokens?|pwd|jwt|csrf|xsrf|cvv|cvc|ssn)(?:_|$)|(?:^|_)(?:auth|pass|signature)$/;
/** These describe a secret without being one. */
const HARMLESS = /_(?:count|type|length|expiry|at)$|(?:max|input|output|total|prompt|completion)_tokens$/;
const IDENTIFIER = /(?:^|_)(?:ids?|uuid|guid|release|version|timestamp|time|at)$/;

/** Text without any of these cannot hold a built-in secret name, which lets most text skip the search for one. */
export const SECRET_NAME_HINT =
  /pass|pwd|secret|token|key|auth|cred|cookie|card|cc.?num|sess|jwt|[cx]srf|cv[vc]|ssn|signature/i;

const MAX_REMEMBERED_NAMES = 5000;
const MAX_NAME_LENGTH = 200;

/** An identifier may look like a card number, and is left alone if it does. */
export type FieldKind = 'secret' | 'identifier' | 'plain';

export function fieldClassifier(extraFields: string[]): (name: string) => FieldKind {
  const extraWords = extraFields.map(toWords).filter(Boolean);
  const asWords = extraWords.length > 0 ? new RegExp(`(?:^|_)(?:${extraWords.join('|')})(?:_|$)`) : undefined;
  const asWholeName = new Set(extraWords.map((extra) => extra.replaceAll('_', '')));
  const remembered = new Map<string, FieldKind>();

  function classify(name: string): FieldKind {
    const words = toWords(name);
    const joined = words.replaceAll('_', '');
    if (asWords?.test(words) || asWholeName.has(joined)) return 'secret';
    if ((SECRET_PARTS.test(joined) || SECRET_WORDS.test(words)) && !HARMLESS.test(words)) return 'secret';
    return IDENTIFIER.test(words) ? 'identifier' : 'plain';
  }

  return (name) => {
    if (name.length > MAX_NAME_LENGTH) return classify(name);
    let kind = remembered.get(name);
    if (kind === undefined) {
      if (remembered.size === MAX_REMEMBERED_NAMES) remembered.clear();
      remembered.set(name, (kind = classify(name)));
    }
    return kind;
  };
}

/** `X-Api-Key`, `xApiKey` and `x_api_key` all give `x_api_key`. */
function toWords(name: string): string {
  const spaced = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').toLowerCase();
  return spaced.match(/[\p{L}\d]+/gu)?.join('_') ?? '';
}
