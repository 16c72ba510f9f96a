import type { Archive } from '@errata/archive';
import { closePart, listParts, lock, LOCKS, shareLocks } from '@errata/db';
import type { Database, LogTier, Part, Queryable } from '@errata/db';
import { makeMove } from './moves';
import { planMoves, type LogPolicy, type Move } from './plan';

/** A seal starts again if a write that was under way lands after it. More than this many wait for the next round. */
const MAX_SETBACKS = 3;

export interface Tiers {
  db: Database;
  archive: Archive;
}

/** Those with parts, and those of which only stray files may be left. */
export async function projectsWithLogs({ db, archive }: Tiers): Promise<number[]> {
  const rows = await db.query<{ id: number }>('SELECT DISTINCT project_id AS id FROM log_parts');
  return [...new Set([...rows.map(({ id }) => id), ...(await archive.projectIds())])];
}

/** The next move of every part that needs one. */
export async function dueMoves(
  { db, archive }: Tiers,
  now: Date,
  where: { projectId?: number; tier?: LogTier } = {},
): Promise<Move[]> {
  const byProject = new Map<number, Part[]>();
  for (const part of await listParts(db, where)) {
    if (!byProject.get(part.projectId)?.push(part)) byProject.set(part.projectId, [part]);
  }
  const policies = await db.query<LogPolicy & { id: number }>(
    `SELECT id, log_hot_hours AS "logHotHours", log_warm_days AS "logWarmDays",
       log_retention_days AS "logRetentionDays", log_retention_rules AS "logRetentionRules"
     FROM projects WHERE id = ANY($1)`,
    [[...byProject.keys()]],
  );
  const policyOf = new Map(policies.map((policy) => [policy.id, policy]));
  return [...byProject].flatMap(([id, parts]) =>
    planMoves(parts, { policy: policyOf.get(id), now, hasColdTier: archive.hasColdTier }),
  );
}

/**
 * Moves a project's parts until each is where its settings want it, and gives the moves made. A part that cannot be
 * moved does not hold up the others; its error is thrown at the end.
 */
export async function settleProject(tiers: Tiers, projectId: number, now: Date, stop?: AbortSignal): Promise<Move[]> {
  const made: Move[] = [];
  const setbacks = new Map<number, number>();
  const errors: unknown[] = [];
  const isWorthTrying = ({ part }: Move): boolean => (setbacks.get(part.id) ?? 0) < MAX_SETBACKS;

  for (let move; !stop?.aborted && (move = (await dueMoves(tiers, now, { projectId })).find(isWorthTrying));) {
    const { id } = move.part;
    try {
      if (await tryMove(tiers, move)) made.push(move);
      else setbacks.set(id, (setbacks.get(id) ?? 0) + 1);
    } catch (error) {
      errors.push(error);
      setbacks.set(id, MAX_SETBACKS);
    }
  }
  await removeStrayFiles(tiers, projectId);
  if (errors.length > 0) throw errors[0];
  return made;
}

async function tryMove({ db, archive }: Tiers, move: Move): Promise<boolean> {
  const { id, projectId, isOpen, file } = move.part;
  if (isOpen) await closePart(db, move.part);
  return db.transaction(async (tx) => {
    await lockFiles(tx, projectId);
    // Another replica may have moved it while this one waited for the lock.
    const unmoved = await tx.query('SELECT FROM log_parts WHERE id = $1 AND file IS NOT DISTINCT FROM $2', [id, file]);
    return unmoved.rowCount === 1 && makeMove(tx, archive, move);
  });
}

/** Holds the project's lock, so no move is between writing a file and naming it. */
export async function removeStrayFiles({ db, archive }: Tiers, projectId: number): Promise<void> {
  await db.transaction(async (tx) => {
    await lockFiles(tx, projectId);
    const files = await archive.list(projectId);
    const { rows } = await tx.query<{ file: string }>('SELECT file FROM log_parts WHERE project_id = $1', [projectId]);
    const named = new Set(rows.map(({ file }) => file));
    for (const stray of files.filter(({ file }) => !named.has(file))) await archive.remove(stray);
    if (rows.length === 0) await archive.forgetProject(projectId);
  });
}

export async function lockFiles(tx: Queryable, projectId: number): Promise<void> {
  await shareLocks(tx, LOCKS.removals, [0]);
  await lock(tx, LOCKS.logFiles, projectId);
}
