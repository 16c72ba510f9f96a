import type { Queryable } from '../../database';
import { absorb } from './hand-over';
import type { Regrouping } from './jobs';
import { deleteEvents, moveEvents } from './move';
import type { Page } from './page';

/** For a merge, an unmerge or a deletion: each event goes to where its fingerprint already leads. Gives how many did. */
export async function settle(tx: Queryable, { projectId, cause, issueIds }: Regrouping, page: Page): Promise<number> {
  const isLast = page.lanes.length === 0;
  if (cause === 'delete') {
    await deleteEvents(tx, projectId, page.rows);
    if (isLast) await tx.query('DELETE FROM issues WHERE id = ANY($1)', [issueIds]);
    return 0;
  }
  const [to = 0, ...sources] = issueIds;
  const { rows } = await tx.query<{ hash: string }>(
    `SELECT replace(hash::text, '-', '') AS hash FROM fingerprints WHERE project_id = $1 AND hash = ANY($2) AND issue_id = $3`,
    [projectId, [...new Set(page.rows.map(({ hash }) => hash))], to],
  );
  const leaving = new Set(rows.map(({ hash }) => hash));
  const moves = page.rows.filter(({ hash }) => leaving.has(hash)).map((row) => ({ row, issueId: to, hash: row.hash }));
  await moveEvents(tx, projectId, moves);
  if (isLast && cause === 'merge') {
    await absorb(
      tx,
      sources.map((from) => ({ from, to })),
    );
  }
  return moves.length;
}
