/** A value as the query language must have it, to be matched as it is. */
export function quote(value: string): string {
  return /^[\w.@/][\w.@/-]*$/.test(value) && !/^(?:AND|OR|NOT)$/.test(value)
    ? value
    : `"${value.replace(/["\\]/g, '\\$&')}"`;
}

export function term(key: string, value: string): string {
  return `${quote(key)}:${quote(value)}`;
}

/** Narrows a query. The addition comes last, and holds for both sides of an OR. */
export function narrow(query: string, addition: string): string {
  const hasOr = /\bOR\b/.test(query);
  if (!hasOr && ` ${query} `.includes(` ${addition} `)) return query;
  return `${hasOr ? `(${query})` : query} ${addition}`.trim();
}

export interface Typing {
  /** Where the part that a suggestion would replace begins. */
  start: number;
  /** Set once the colon has been typed. */
  key?: string;
  partial: string;
}

/** What is being typed at the end of `text`, unless that is a phrase. */
export function typingAt(text: string): Typing | undefined {
  const value = /([\w.-]+):(?:[<>]=?(?=\w|$))?("[^"]*|[^\s"()]*)$/.exec(text);
  const [, key, typed = /[\w.]*$/.exec(text)?.[0] ?? ''] = value ?? [];
  const start = text.length - typed.length;
  const quotes = text.slice(0, start).replace(/\\./g, '').split('"').length - 1;
  return quotes % 2 === 1 ? undefined : { start, key: key?.replace(/^-/, ''), partial: typed.replace(/^"/, '') };
}
