// A step reads a page and works out its moves with no lock held, and then commits them with its place in the job.
import type { Database, Queryable } from '../../database';
import { lock, LOCKS, shareLocks } from '../../locks';
import type { Regrouping } from './jobs';
import { StepOvertaken } from './move';
import { countLeft, readPage, type Page } from './page';
import { planRegrouping, type Restore } from './regroup';
import { settle } from './settle';

/** A step that was `overtaken` changed nothing, and can be taken again later. */
export async function takeStep(
  db: Database,
  job: Regrouping,
  restore?: Restore,
): Promise<'advanced' | 'finished' | 'overtaken'> {
  const total = job.total ?? (await countLeft(db, job));
  const page = await readPage(db, job);
  const isRegrouping = job.cause === 'maps' || job.cause === 'rules';
  const work = isRegrouping ? await planRegrouping(db, job, page, restore) : (tx: Queryable) => settle(tx, job, page);
  try {
    await db.transaction(async (tx) => {
      // Retention is waited for first, so that ingest never waits for it by way of this step.
      await shareLocks(tx, LOCKS.partitions, [0]);
      await lock(tx, LOCKS.issues, job.projectId);
      const { rowCount } = await tx.query('SELECT FROM regroupings WHERE id = $1 AND steps = $2', [job.id, job.steps]);
      if (rowCount === 0) throw new StepOvertaken();
      await recordProgress(tx, job, page, total, await work(tx));
    });
  } catch (error) {
    if (error instanceof StepOvertaken) return 'overtaken';
    throw error;
  }
  return page.lanes.length === 0 ? 'finished' : 'advanced';
}

async function recordProgress(tx: Queryable, job: Regrouping, page: Page, total: number, moved: number): Promise<void> {
  const scanned = job.scanned + page.rows.length;
  const isFinished = page.lanes.length === 0;
  await tx.query(
    `UPDATE regroupings SET steps = steps + 1, lanes = $2, total = $3, scanned = $4, moved = moved + $5,
       last_error = NULL, retry_at = NULL, finished_at = CASE WHEN $6 THEN now() END WHERE id = $1`,
    [job.id, JSON.stringify(page.lanes), isFinished ? scanned : Math.max(total, scanned), scanned, moved, isFinished],
  );
  if (isFinished) await tx.query('DELETE FROM regrouping_flows WHERE regrouping_id = $1', [job.id]);
}
