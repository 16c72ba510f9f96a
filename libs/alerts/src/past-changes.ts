import type { Database } from '@errata/db';
import type { ErrorEvent, IssueTrigger } from '@errata/model';
import type { Columns } from './event-reads';
import { compileFilter } from './filter';
import { ALERT_LIMITS } from './limits';
import { timedQuery } from './timed';
import { announces } from './triggers';

const MAX_CHANGES = 10_000;
const ACTIVITIES = { regression: ['regressed', 'ignore_ended'], escalating: ['escalated'] };

type Row = Columns & { at: Date; title: string; culprit: string; body: string | null };

/** When issues appeared, came back or escalated as a trigger asks, oldest first. Of too many, the latest are read. */
export async function readPastChanges(
  db: Database,
  projectId: number,
  trigger: IssueTrigger,
  from: Date,
): Promise<{ changes: { issueId: number; at: number }[]; isEstimate: boolean }> {
  const filter = compileFilter(trigger.query);
  const limit = filter.needsBody ? ALERT_LIMITS.bodies : MAX_CHANGES;
  const activities = (['regression', 'escalating'] as const).flatMap((change) =>
    announces(trigger, change) ? ACTIVITIES[change] : [],
  );
  const rows = await timedQuery<Row>(
    db,
    `SELECT id AS "issueId", at, title, culprit, e.* FROM (
       SELECT id, first_seen AS at, title, culprit FROM issues
       WHERE $3 AND project_id = $1 AND retired IS NULL AND first_seen >= $2
       UNION ALL
       SELECT i.id, a.created_at, title, culprit FROM issues AS i JOIN issue_activities AS a ON a.issue_id = i.id
       WHERE project_id = $1 AND retired IS NULL AND a.created_at >= $2 AND activity ->> 'type' = ANY($4)
       ORDER BY at DESC LIMIT $5
     ) AS change, LATERAL (
       SELECT level, environment, release, CASE WHEN $6 THEN body END AS body FROM events
       WHERE issue_id = change.id AND timestamp <= change.at AND (body IS NOT NULL OR NOT $6)
       ORDER BY timestamp DESC LIMIT 1
     ) AS e ORDER BY at`,
    [projectId, from, announces(trigger, 'new_issue'), activities, limit, filter.needsBody],
  );
  const changes = rows
    .filter(({ body, release, ...facts }) =>
      filter.matches({
        ...facts,
        release: release ?? undefined,
        body: body ? (JSON.parse(body) as ErrorEvent) : undefined,
      }),
    )
    .map(({ issueId, at }) => ({ issueId, at: at.getTime() }));
  return { changes, isEstimate: rows.length === limit };
}
