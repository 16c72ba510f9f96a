import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { Prisma, PrismaClient } from './generated/client';

/** SQLSTATEs that say "not now": connection, login, rollback, resources, lock timeout, shutdown, I/O, failover. */
const TRANSIENT_STATE = /^(?:08|28|40|53|57|58|3D000|55P03|25006)/;
/** Prisma's codes for an unreachable server, an exhausted pool and a transaction that timed out or deadlocked. */
const TRANSIENT_PRISMA_CODE = /^(?:P10\d\d|P2024|P2028|P2034|P2037|E[A-Z]+)$/;

export type Queryable = Pick<pg.PoolClient, 'query'>;

class DatabaseUnavailable extends Error {
  constructor(cause: unknown) {
    super(`Postgres is unavailable: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
}

/** Whether the same work may well succeed later. */
export function isDatabaseOutage(error: unknown): boolean {
  if (error instanceof Prisma.PrismaClientKnownRequestError) return TRANSIENT_PRISMA_CODE.test(error.code);
  return (
    error instanceof DatabaseUnavailable ||
    (error instanceof pg.DatabaseError && TRANSIENT_STATE.test(error.code ?? ''))
  );
}

/** One pool, used through Prisma for ordinary work and through `pg` for the bulk paths. */
export class Database {
  private readonly pool: pg.Pool;
  private client?: PrismaClient;

  constructor(url: string, maxConnections = 10) {
    this.pool = new pg.Pool({
      connectionString: url,
      max: maxConnections,
      application_name: 'errata',
      connectionTimeoutMillis: 5000,
      keepAlive: true,
      // Prisma reads and writes times without their zone.
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it, though its types do not say so
      onConnect: (client) => client.query("SET TIME ZONE 'UTC'"),
    });
    // A broken connection fails its own query and leaves the pool. Unheard, its event would end the process.
    this.pool.on('error', () => {});
    this.pool.on('connect', (client) => client.on('error', () => {}));
  }

  get prisma(): PrismaClient {
    // With Prisma's own limits of two and five seconds, a busy machine would look like an outage.
    const transactionOptions = { maxWait: 10_000, timeout: 30_000 };
    return (this.client ??= new PrismaClient({ adapter: new PrismaPg(this.pool), transactionOptions }));
  }

  async query<Row extends pg.QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    return this.withConnection(async (connection) => (await connection.query<Row>(sql, values)).rows);
  }

  async transaction<Result>(work: (tx: Queryable) => Promise<Result>): Promise<Result> {
    return this.withConnection(async (tx) => {
      await tx.query('BEGIN');
      const result = await work(tx);
      await tx.query('COMMIT');
      return result;
    });
  }

  async close(): Promise<void> {
    await this.client?.$disconnect();
    await this.pool.end();
  }

  private async withConnection<Result>(work: (connection: pg.PoolClient) => Promise<Result>): Promise<Result> {
    const connection = await this.pool.connect().catch((error: unknown) => {
      throw new DatabaseUnavailable(error);
    });
    let isAlive = true;
    try {
      return await work(connection);
    } catch (error) {
      // A lost connection has no one error code, but it is the only kind that cannot roll back.
      await connection.query('ROLLBACK').catch(() => (isAlive = false));
      throw isAlive ? error : new DatabaseUnavailable(error);
    } finally {
      connection.release(!isAlive);
    }
  }
}
