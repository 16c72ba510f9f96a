export const QUERY_LIMITS = { length: 2000, terms: 50, depth: 20 } as const;

export class QueryError extends Error {
  constructor(
    problem: string,
    /** Where in the query the problem is, counted from 0. */
    readonly position: number,
  ) {
    super(`${problem} (at character ${position + 1} of the query).`);
  }
}
