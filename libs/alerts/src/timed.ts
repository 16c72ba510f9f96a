import type { Database } from '@errata/db';

export const TIMEOUT_SECONDS = 20;
const QUERY_CANCELED = '57014';

export class QueryTimeout extends Error {
  readonly statusCode = 422;

  constructor() {
    super(`Counting was stopped after ${TIMEOUT_SECONDS} seconds.`);
  }
}

/** For a statement whose cost a tenant's traffic decides. It gets one core, and no compilation that outlasts it. */
export async function timedQuery<Row extends object>(db: Database, sql: string, values: unknown[]): Promise<Row[]> {
  try {
    return await db.transaction(async (tx) => {
      await tx.query(`SET LOCAL statement_timeout = '${TIMEOUT_SECONDS}s'; SET LOCAL jit = off;
        SET LOCAL max_parallel_workers_per_gather = 0`);
      return (await tx.query<Row>(sql, values)).rows;
    });
  } catch (error) {
    throw (error as { code?: string }).code === QUERY_CANCELED ? new QueryTimeout() : error;
  }
}
