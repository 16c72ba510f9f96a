import { QueryError } from './query-error';

export type Comparison = '<' | '<=' | '>' | '>=';

/** A word, a phrase, or a key with its value. */
export interface Term {
  kind: 'term';
  at: number;
  key?: string;
  comparison?: Comparison;
  /** The value, cut at its wildcards. */
  parts: string[];
  valueAt: number;
}

export type Token = Term | { kind: 'AND' | 'OR' | 'NOT' | '(' | ')'; at: number };

const SPACE = /[\s\ufeff]*/y;
const OPERATOR = /(?:AND|OR|NOT)(?=[\s()"]|$)|[()]/y;
// A minus before a digit is a sign, and two begin a command-line flag.
const NEGATION = /[-!](?=[^\s\d)-])/y;
// A URL and `std::vector` are words, not keys.
const KEY = /[\p{L}_@$][\p{L}\p{N}_@$./-]*(?=:(?![:\s]|\/\/|$))/uy;
const COMPARISON = /[<>]=?/y;
const PHRASE = /["“”]((?:[^"“”\\]|\\[^])*)["“”]/y;
const CLOSING = /[\s)]|$/y;

export function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function takePhrase(): string | undefined {
    if (!/["“”]/.test(text[at] ?? '')) return undefined;
    const phrase = take(PHRASE)?.[1];
    if (phrase === undefined) throw new QueryError('This quote is never closed', at);
    return phrase.replace(/\\(["“”\\])/g, '$1');
  }

  /** Brackets that open inside a word, as in `save()`, belong to it. */
  function takeWord(): string[] {
    const start = at;
    for (let open = 0; at < text.length && !/\s/.test(text[at] ?? ''); at++) {
      if (text[at] === '(') open++;
      else if (text[at] === ')' && open-- === 0) break;
    }
    return text.slice(start, at).split(/\*+/);
  }

  function takeTerm(): Term {
    const start = at;
    const phrase = takePhrase();
    const key = phrase === undefined ? take(KEY)?.[0] : text[at] === ':' ? phrase : undefined;
    if (key === undefined) {
      return { kind: 'term', at: start, parts: phrase === undefined ? takeWord() : [phrase], valueAt: start };
    }
    at++;
    const comparison = take(COMPARISON)?.[0] as Comparison | undefined;
    const valueAt = at;
    if (take(CLOSING)) throw new QueryError(`"${key}" needs a value`, valueAt);
    if (text[at] === '(') throw new QueryError(`Repeat the key for each value, as in (${key}:a OR ${key}:b)`, at);
    const value = takePhrase();
    return { kind: 'term', at: start, key, comparison, parts: value === undefined ? takeWord() : [value], valueAt };
  }

  for (take(SPACE); at < text.length; take(SPACE)) {
    const start = at;
    const operator = take(NEGATION) ? 'NOT' : take(OPERATOR)?.[0];
    tokens.push(operator ? { kind: operator as Exclude<Token['kind'], 'term'>, at: start } : takeTerm());
  }
  return tokens;
}
