import { canonicalTraceId, type ErrorEvent } from '@errata/model';
import type { Database } from '../database';

export interface StoredEvent {
  issueId: number;
  event: ErrorEvent;
}

export async function readEvent(db: Database, projectId: number, eventId: string): Promise<StoredEvent | undefined> {
  // The subquery lets Postgres skip every partition but one.
  const [row] = await db.query<{ issueId: number; body: string }>(
    `SELECT issue_id AS "issueId", body FROM events
     WHERE project_id = $1 AND event_id = $2
       AND received_at = (SELECT received_at FROM event_ids WHERE project_id = $1 AND event_id = $2)`,
    [projectId, eventId],
  );
  return row && { issueId: row.issueId, event: JSON.parse(row.body) as ErrorEvent };
}

/** The errors of one trace, oldest first. */
export async function readTraceEvents(
  db: Database,
  projectId: number,
  traceId: string,
  limit: number,
): Promise<StoredEvent[]> {
  const rows = await db.query<{ issueId: number; body: string }>(
    `SELECT issue_id AS "issueId", body FROM events WHERE project_id = $1 AND trace_id = $2
     ORDER BY timestamp, event_id LIMIT $3`,
    [projectId, canonicalTraceId(traceId), limit],
  );
  return rows.map(({ issueId, body }) => ({ issueId, event: JSON.parse(body) as ErrorEvent }));
}
