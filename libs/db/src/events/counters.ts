import type { ErrorEvent } from '@errata/model';
import type { Queryable } from '../database';
import type { Occurrence } from './occurrence';

/** An issue after a batch has been added to it. */
export interface CountedIssue {
  id: number;
  count: number;
  hasRegressed: boolean;
  /** The batch's first event by the sender's clock, and the one that was received last. */
  first: ErrorEvent;
  newest: ErrorEvent;
}

interface Summary {
  id: number;
  count: number;
  first: ErrorEvent;
  last: ErrorEvent;
  newest: ErrorEvent;
}

export async function countOccurrences(tx: Queryable, occurrences: Occurrence[]): Promise<CountedIssue[]> {
  const summaries = summarise(occurrences);
  const resolvedAt = await lockIssues(tx, [...summaries.keys()]);
  // An event that was already queued when its issue was resolved is no regression.
  const hasRegressed = ({ id, newest }: Summary): boolean => newest.receivedAt >= (resolvedAt.get(id) ?? Infinity);

  const changes = [...summaries.values()].map((summary) => ({
    id: summary.id,
    count: summary.count,
    first_seen: new Date(summary.first.timestamp),
    first_release: summary.first.release,
    last_seen: new Date(summary.last.timestamp),
    last_release: summary.last.release,
    level: summary.last.level,
    last_received_at: new Date(summary.newest.receivedAt),
    regressed: hasRegressed(summary),
  }));
  const { rows } = await tx.query<{ id: number; count: string }>(ADD_TO_ISSUES, [
    JSON.stringify(changes),
    occurrences.map(({ issueId }) => issueId),
    occurrences.map(({ userHash }) => userHash),
    occurrences.map(({ event }) => event.timestamp),
  ]);
  const totals = new Map(rows.map(({ id, count }) => [id, Number(count)]));
  return [...summaries.values()].map((summary) => ({
    ...summary,
    count: totals.get(summary.id) ?? 0,
    hasRegressed: hasRegressed(summary),
  }));
}

function summarise(occurrences: Occurrence[]): Map<number, Summary> {
  const summaries = new Map<number, Summary>();
  for (const { issueId: id, event } of occurrences) {
    const summary = summaries.get(id) ?? { id, count: 0, first: event, last: event, newest: event };
    summary.count++;
    if (event.timestamp < summary.first.timestamp) summary.first = event;
    if (event.timestamp >= summary.last.timestamp) summary.last = event;
    if (event.receivedAt >= summary.newest.receivedAt) summary.newest = event;
    summaries.set(id, summary);
  }
  return summaries;
}

/** An issue's lock also guards its users and hours. Gives the times at which the resolved ones were resolved. */
async function lockIssues(tx: Queryable, ids: number[]): Promise<Map<number, number>> {
  const { rows } = await tx.query<{ id: number; resolvedAt: Date | null }>(
    'SELECT id, resolved_at AS "resolvedAt" FROM issues WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE',
    [ids],
  );
  return new Map(rows.flatMap(({ id, resolvedAt }) => (resolvedAt ? [[id, resolvedAt.getTime()]] : [])));
}

// `xmax = 0` tells an inserted row from an updated one, and so a new user from a known one.
const ADD_TO_ISSUES = `
  WITH occurrences AS (
    SELECT * FROM unnest($2::int[], $3::bigint[], $4::float8[]) AS o(issue_id, user_hash, ms)
  ), hours AS (
    INSERT INTO issue_hours (issue_id, hour, count)
    SELECT issue_id, to_timestamp(floor(ms / 3600000) * 3600), count(*) FROM occurrences GROUP BY 1, 2
    ON CONFLICT (issue_id, hour) DO UPDATE SET count = issue_hours.count + excluded.count
  ), users AS (
    INSERT INTO issue_users (issue_id, user_hash, count)
    SELECT issue_id, user_hash, count(*) FROM occurrences WHERE user_hash IS NOT NULL GROUP BY 1, 2
    ON CONFLICT (issue_id, user_hash) DO UPDATE SET count = issue_users.count + excluded.count
    RETURNING issue_id, xmax = 0 AS is_new
  ), new_users AS (
    SELECT issue_id AS id, count(*) AS new_users FROM users WHERE is_new GROUP BY 1
  )
  UPDATE issues AS i SET
    count = i.count + c.count,
    user_count = i.user_count + coalesce(new_users, 0),
    first_seen = least(i.first_seen, c.first_seen),
    first_release = CASE WHEN c.first_seen < i.first_seen THEN c.first_release ELSE i.first_release END,
    last_seen = greatest(i.last_seen, c.last_seen),
    last_release = CASE WHEN c.last_seen >= i.last_seen THEN c.last_release ELSE i.last_release END,
    level = CASE WHEN c.last_seen >= i.last_seen THEN c.level ELSE i.level END,
    last_received_at = greatest(i.last_received_at, c.last_received_at),
    status = CASE WHEN c.regressed THEN 'unresolved' ELSE i.status END,
    resolved_at = CASE WHEN c.regressed THEN NULL ELSE i.resolved_at END,
    regressed_at = CASE WHEN c.regressed THEN c.last_received_at ELSE i.regressed_at END
  FROM json_to_recordset($1) AS c(id int, count bigint, first_seen timestamptz, first_release text,
    last_seen timestamptz, last_release text, level level, last_received_at timestamptz, regressed boolean)
  LEFT JOIN new_users USING (id)
  WHERE i.id = c.id
  RETURNING i.id, i.count`;
