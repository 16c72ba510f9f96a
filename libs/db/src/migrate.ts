import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Database } from './database';
import { lock, LOCKS } from './locks';

/** Prisma's own table, so that `prisma migrate status` agrees with us. */
const HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** Applies what is missing in one transaction, without Prisma's native engine. Any number may run at once. */
export async function migrate(db: Database, folder: string): Promise<string[]> {
  const entries = await fs.readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);

  return db.transaction(async (tx) => {
    await lock(tx, LOCKS.migrations);
    await tx.query(HISTORY);
    const { rows } = await tx.query<{ name: string }>(
      'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL',
    );
    const missing = names.filter((name) => !rows.some((row) => row.name === name)).sort();
    for (const name of missing) {
      const sql = await fs.readFile(path.join(folder, name, 'migration.sql'), 'utf8');
      await tx.query(sql);
      await tx.query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, clock_timestamp(), 1)`,
        [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
      );
    }
    return missing;
  });
}
