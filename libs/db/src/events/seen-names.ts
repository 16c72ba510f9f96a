import type { ErrorEvent } from '@errata/model';
import type { Database, Queryable } from '../database';
import { releaseHashSql } from '../issues/release-order';
import { lock, LOCKS } from '../locks';
import { expireEachProject, expireInPages, KEPT_VARIANTS, type Expiring } from './expiring';
import { groupBy } from './occurrence';

/** For each project. */
const PAST_RELEASES = 10_000;
/** Each page reads all that the project's events are named, so pages are few. */
const NAMES_AT_ONCE = 2000;

/** Notes when each release and environment first appeared. */
export async function recordSeenNames(tx: Queryable, events: ErrorEvent[]): Promise<void> {
  const rows = (['environment', 'release'] as const).flatMap((kind) =>
    [...groupBy(events, (event) => `${event.projectId} ${event[kind] ?? ''}`).values()]
      .map(([first]) => ({ project_id: first.projectId, kind, name: first[kind], seen: new Date(first.receivedAt) }))
      .filter(({ name }) => name !== undefined),
  );
  if (rows.length === 0) return;
  await tx.query(
    `INSERT INTO seen_names (project_id, kind, name, first_seen)
     SELECT * FROM json_to_recordset($1) AS n(project_id int, kind text, name text, seen timestamptz)
     ORDER BY 1, 2, 3 ON CONFLICT DO NOTHING`,
    [JSON.stringify(rows)],
  );
}

/** Of the project $1, with the cutoff $2. A set difference, since a join would be planned badly for a new project. */
const UNUSED_NAMES = `
  SELECT kind, name FROM seen_names WHERE project_id = $1 AND first_seen < $2
  EXCEPT SELECT kind, name FROM (${KEPT_VARIANTS}) AS kept,
    LATERAL (VALUES ('environment', environment), ('release', release)) AS named(kind, name)
  EXCEPT SELECT 'release', resolution ->> 'release' FROM issues WHERE project_id = $1 AND status = 'resolved'`;

/** Removes the names that no kept event has and no resolution awaits. Gives how many. */
export function expireSeenNames(db: Database, now: Date): Promise<number> {
  return expireEachProject(db, now, async (project) => {
    const unused = await db.query(UNUSED_NAMES, [project.id, project.cutoff]);
    return expireInPages(db, project, unused, (tx, names) => forgetNames(tx, project, names), NAMES_AT_ONCE);
  });
}

/** A release leaves its place in the order behind. If it came back as the newest, it would reopen what was fixed since. */
async function forgetNames(tx: Queryable, { id, cutoff }: Expiring, names: object[]): Promise<number | null> {
  // A writer does not lock a name that is already there, so none may be at work.
  await lock(tx, LOCKS.issues, id);
  const { rowCount } = await tx.query(
    `WITH unused AS (
       (${UNUSED_NAMES}) INTERSECT SELECT * FROM json_to_recordset($3) AS page(kind text, name text)
     ), gone AS (
       DELETE FROM seen_names WHERE project_id = $1 AND (kind, name) IN (TABLE unused) RETURNING *
     ), remembered AS (
       INSERT INTO past_releases (project_id, hash, first_seen)
       SELECT project_id, ${releaseHashSql('name')}, first_seen FROM gone WHERE kind = 'release' ON CONFLICT DO NOTHING
     ) SELECT FROM gone`,
    [id, cutoff, JSON.stringify(names)],
  );
  await tx.query(
    `DELETE FROM past_releases WHERE project_id = $1
       AND hash = ANY(ARRAY(SELECT hash FROM past_releases WHERE project_id = $1 ORDER BY first_seen DESC OFFSET $2))`,
    [id, PAST_RELEASES],
  );
  return rowCount;
}
