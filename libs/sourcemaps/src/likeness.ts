/** Only the ends are compared, which is where paths differ in ways that matter. */
const COMPARED_CHARACTERS = 64;

/** Rates texts from 0 to 1 by the pairs of neighbouring characters that they share with this one (Dice's measure). */
export function likenessTo(text: string): (other: string) => number {
  const own = pairsOf(text);
  return (other) => {
    const theirs = pairsOf(other);
    let shared = 0;
    for (const pair of theirs) if (own.has(pair)) shared++;
    return (2 * shared) / (own.size + theirs.size || 1);
  };
}

function pairsOf(text: string): Set<number> {
  const end = text.slice(-COMPARED_CHARACTERS).toLowerCase();
  const pairs = new Set<number>();
  for (let at = 1; at < end.length; at++) pairs.add((end.charCodeAt(at - 1) << 14) ^ end.charCodeAt(at));
  return pairs;
}
