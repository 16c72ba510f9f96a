import type { Database } from '../database';
import { lock, LOCKS } from '../locks';
import { attach, listPartitions, type Partition } from './partitions';

/** Gives the number of events removed. */
export async function expireEvents(db: Database, now: Date): Promise<number> {
  let removed = 0;
  for (const partition of await listPartitions(db)) {
    if (new Date(partition.to) < now) removed += await expirePartition(db, partition, now);
  }
  // Lets new ids reuse the space at once, rather than when autovacuum gets to it.
  if (removed > 0) await db.query('VACUUM event_ids');
  return removed;
}

/**
 * DELETE returns no space to the disk, so the day's table is dropped. If projects with a longer retention have events
 * in it, those are first copied to a table that takes its place. It is one transaction, so a crash changes nothing.
 */
async function expirePartition(db: Database, partition: Partition, now: Date): Promise<number> {
  const { name, from, to } = partition;
  const projects = await db.query<{ id: number; expired: boolean }>(
    `SELECT id, $1::timestamptz + retention_days * interval '1 day' <= $2 AS expired
     FROM projects WHERE EXISTS (SELECT FROM ${name} WHERE project_id = projects.id)`,
    [to, now],
  );
  const expired = projects.filter((project) => project.expired).map(({ id }) => id);
  if (projects.length > 0 && expired.length === 0) return 0;

  return db.transaction(async (tx) => {
    await lock(tx, LOCKS.partitions);
    // Dropping needs a moment alone with `events`. Everything else queues behind that wait, so it must be short.
    await tx.query("SET LOCAL lock_timeout = '2s'");
    await tx.query(`LOCK TABLE ${name} IN SHARE MODE`);
    const removed = await tx.query(
      `DELETE FROM event_ids USING ${name} AS e
       WHERE e.project_id = ANY($1) AND (event_ids.project_id, event_ids.event_id) = (e.project_id, e.event_id)`,
      [expired],
    );
    await tx.query(`CREATE TABLE ${name}_kept (LIKE events INCLUDING ALL)`);
    // The constraint spares ATTACH a scan of the table.
    await tx.query(`ALTER TABLE ${name}_kept ADD CHECK (received_at >= '${from}' AND received_at < '${to}')`);
    const kept = await tx.query(`INSERT INTO ${name}_kept SELECT * FROM ${name} WHERE project_id <> ALL($1)`, [
      expired,
    ]);
    await tx.query(`DROP TABLE ${name}`);
    if (kept.rowCount === 0) {
      await tx.query(`DROP TABLE ${name}_kept`);
    } else {
      await tx.query(`ALTER TABLE ${name}_kept RENAME TO ${name}`);
      await attach(tx, partition);
    }
    return removed.rowCount ?? 0;
  });
}

/** Removes the issues that have no event left. The others keep their lifetime counts. */
export async function expireIssues(db: Database, now: Date): Promise<number> {
  const projects = await db.query<{ id: number; cutoff: Date }>(
    `SELECT id, date_trunc('day', $1::timestamptz - retention_days * interval '1 day') AS cutoff FROM projects`,
    [now],
  );
  let removed = 0;
  for (const { id, cutoff } of projects) {
    const stale = 'FROM issues WHERE project_id = $1 AND last_received_at < $2';
    if ((await db.query(`SELECT ${stale} LIMIT 1`, [id, cutoff])).length === 0) continue;
    await db.transaction(async (tx) => {
      await lock(tx, LOCKS.issues, id);
      const deleted = await tx.query(`DELETE ${stale} AND NOT EXISTS (SELECT FROM events WHERE issue_id = issues.id)`, [
        id,
        cutoff,
      ]);
      removed += deleted.rowCount ?? 0;
    });
  }
  return removed;
}
