import type { Static } from 'typebox';
import { Problem } from '../../http/problem';
import { microsecondsOf, type RangeQuery } from '../logs/selection';

export function readRange(query: Static<typeof RangeQuery>): { from?: Date; to?: Date } {
  const [from, to] = (['from', 'to'] as const).map((name) => {
    const microseconds = microsecondsOf(name, query[name]);
    return microseconds === undefined ? undefined : new Date(microseconds / 1000);
  });
  if (from && to && from > to) throw new Problem(400, '"from" is later than "to".');
  return { from, to };
}
