import type { ErrorEvent } from '@errata/model';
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
