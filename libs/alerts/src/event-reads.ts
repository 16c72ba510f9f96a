import type { Database } from '@errata/db';
import { TICK_MS, type Level } from '@errata/model';
import { ALERT_LIMITS } from './limits';
import type { Slots } from './thresholds';
import { timedQuery } from './timed';

/** Each costs a look into the index of every day that could hold its events. */
const MAX_CELLS = 20_000;
const MAX_BODY_BYTES = 16 * 1024 * 1024;

export interface Columns {
  issueId: number;
  level: Level;
  environment: string;
  release: string | null;
}

export type CountRow = Columns & { title: string; culprit: string; slots: number[]; counts: number[] };
export type BodyRow = Columns & { slot: number; user: number | null; body: string };
export type UserRow = Columns & { slot: number; users: number[] };

/** So many events of one issue in one slot. */
export interface Cell {
  issueId: number;
  slot: number;
  count: number;
}

export interface Source {
  db: Database;
  projectId: number;
  slots: Slots;
}

/** Leaves out ignored and deleted issues. The counts of a merged one go to the issue that it joined. */
export function readCounts({ db, projectId, slots }: Source): Promise<CountRow[]> {
  return timedQuery<CountRow>(
    db,
    `SELECT i.id AS "issueId", title, culprit, c.level, environment, nullif(release, '') AS release,
       array_agg(slot) AS slots, array_agg(c.count) AS counts
     FROM (
       SELECT coalesce(r.issue_id, c.issue_id) AS issue_id, level, environment, release, (tick - $2) / $3 AS slot,
         sum(count)::float8 AS count
       FROM recent_counts AS c LEFT JOIN issue_redirects AS r ON r.id = c.issue_id
       WHERE project_id = $1 AND tick >= $2::int AND tick < $2::int + $3::int * $4::int GROUP BY 1, 2, 3, 4, 5
     ) AS c JOIN issues AS i ON i.id = c.issue_id
     WHERE retired IS NULL AND status <> 'ignored' GROUP BY i.id, c.level, environment, release`,
    [projectId, slots.from / TICK_MS, slots.stepMs / TICK_MS, slots.length],
  );
}

/** Where flood control has dropped a slot's bodies, earlier ones of the issue are read in their place. */
export function readBodies(source: Source, cells: Cell[]): Promise<BodyRow[]> {
  return readLatest<BodyRow>(source, shareOut(cells, ALERT_LIMITS.bodies), 'body IS NOT NULL', (events) => {
    return `SELECT "issueId", slot, level, environment, release, body,
        CASE WHEN user_hash IS NOT NULL THEN dense_rank() OVER (ORDER BY user_hash)::int END AS user
      FROM (SELECT *, sum(octet_length(body)) OVER (ROWS UNBOUNDED PRECEDING) AS bytes FROM ${events}) AS sized
      WHERE bytes <= ${MAX_BODY_BYTES}`;
  });
}

export function readUsers(source: Source, cells: Cell[]): Promise<UserRow[]> {
  return readLatest<UserRow>(source, shareOut(cells, ALERT_LIMITS.userEvents), 'timestamp >= cell.start', (events) => {
    return `SELECT "issueId", slot, level, environment, release, array_agg(DISTINCT number) AS users FROM (
        SELECT "issueId", slot, level, environment, release, dense_rank() OVER (ORDER BY user_hash)::int AS number
        FROM ${events} WHERE user_hash IS NOT NULL
      ) AS numbered GROUP BY 1, 2, 3, 4, 5`;
  });
}

function readLatest<Row extends object>(
  { db, projectId, slots }: Source,
  cells: Cell[],
  condition: string,
  select: (events: string) => string,
): Promise<Row[]> {
  const timeOf = (slot: number): Date => new Date(slots.from + slot * slots.stepMs);
  const wanted = cells.map((cell) => ({ ...cell, start: timeOf(cell.slot), stop: timeOf(cell.slot + 1) }));
  // The time of receipt lets Postgres skip earlier days, and `+ 0` keeps it on the index by issue and time.
  const events = `json_to_recordset($2) AS cell("issueId" int, slot int, count int, start timestamptz, stop timestamptz),
    LATERAL (
      SELECT level, environment, release, user_hash, body FROM events
      WHERE issue_id = cell."issueId" AND timestamp < cell.stop AND ${condition}
        AND received_at >= cell.start - interval '1 day' AND project_id + 0 = $1
      ORDER BY timestamp DESC LIMIT cell.count
    ) AS e`;
  return timedQuery<Row>(db, select(events), [projectId, JSON.stringify(wanted)]);
}

/** Small cells are read whole, and large ones share the rest equally. Of too many cells, the largest are read. */
export function shareOut(cells: Cell[], budget: number): Cell[] {
  const chosen = cells.toSorted((a, b) => a.count - b.count).slice(-Math.min(budget, MAX_CELLS));
  let left = budget;
  return chosen.map((cell, index) => {
    const count = Math.min(cell.count, Math.floor(left / (chosen.length - index)));
    left -= count;
    return { ...cell, count };
  });
}
