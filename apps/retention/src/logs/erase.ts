import type { Archive, ArchivedFile } from '@errata/archive';
import { deletePart, eraseFromHotPart, isOfEndUserSql, listParts, replacePart } from '@errata/db';
import type { Part, PendingErasure, Queryable } from '@errata/db';
import { Statement } from '@errata/query';
import { readFilters } from './moves';
import { lockFiles, removeStrayFiles, type Tiers } from './tiers';

/** Part by part, each in a transaction of its own. The files that were replaced go at the end, also from the cache. */
export async function eraseLogs(
  tiers: Tiers,
  { id, projectId, endUserId }: PendingErasure,
  stop: AbortSignal,
): Promise<void> {
  for (const listed of await listParts(tiers.db, { projectId })) {
    stop.throwIfAborted();
    await tiers.db.transaction(async (tx) => {
      await lockFiles(tx, projectId);
      // It may have moved since it was listed.
      const { rows } = await tx.query<Pick<Part, 'tier' | 'file'>>('SELECT tier, file FROM log_parts WHERE id = $1', [
        listed.id,
      ]);
      if (!rows[0]) return;
      const part = { ...listed, ...rows[0] };
      const removed = await (part.tier === 'hot'
        ? eraseFromHotPart(tx, part, endUserId)
        : eraseFromFile(tx, tiers.archive, part, endUserId));
      await tx.query(`UPDATE erasures SET ${part.signal} = ${part.signal} + $2 WHERE id = $1`, [id, removed]);
    });
  }
  await removeStrayFiles(tiers, projectId);
}

async function eraseFromFile(tx: Queryable, archive: Archive, part: Part, endUserId: string): Promise<number> {
  const source = part as ArchivedFile;
  const statement = new Statement('duckdb');
  const isTheirs = isOfEndUserSql(endUserId, statement);
  const { values } = statement;

  const [row] = await archive.query([source], {
    sql: (from) => `SELECT count(*) FILTER (WHERE ${isTheirs}) AS theirs, count(*) AS total FROM ${from}`,
    values,
  });
  const removed = Number(row?.theirs);
  if (removed === Number(row?.total)) {
    await deletePart(tx, part);
  } else if (removed > 0) {
    const written = await archive.rewrite(part.projectId, source, {
      sql: (from) => `FROM ${from} WHERE NOT ${isTheirs}`,
      values,
    });
    const place = source.tier === 'cold' ? await archive.copyToCold(part.projectId, written) : written;
    await replacePart(tx, part, { ...written, ...(await readFilters(archive, part, written)), ...place });
  }
  return removed;
}
