/** Stands for a masked value while a message is being read. An event's strings hold no NUL. */
export const MASK = '\0';

export function anyOf(patterns: RegExp[], flags: string): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), flags);
}

export function wordSet(words: string): Set<string> {
  return new Set(words.trim().split(/\s+/));
}
