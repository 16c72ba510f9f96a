import { describeFrame, eventCulprit, eventTitle, leadingFrames } from '@errata/model';
import type { AlertTrigger, IssueNotice } from '@errata/model';
import type { Queryable } from '../database';
import { markEscalating } from '../issues/escalation';
import { reopenIssues } from '../issues/reopen';
import type { CountedIssue } from './counters';
import { groupBy, type Occurrence } from './occurrence';

const FRAMES_IN_NOTICE = 5;

/** Reopens and escalates what the batch calls for, writes the alerter's outbox, and gives the number of notices. */
export async function announceChanges(
  tx: Queryable,
  issues: CountedIssue[],
  occurrences: Occurrence[],
  newIssueIds: Set<number>,
): Promise<number> {
  const byIssue = groupBy(occurrences, ({ issueId }) => issueId);
  const reopened = await reopenIssues(tx, issues, byIssue);
  const escalated = await markEscalating(tx, issues, byIssue);

  const rows = issues.flatMap((issue) => {
    const batch = byIssue.get(issue.id) ?? [];
    const causes: Record<AlertTrigger, Occurrence | undefined> = {
      new_issue: newIssueIds.has(issue.id) ? batch.toSorted((a, b) => a.timestamp - b.timestamp)[0] : undefined,
      regression: reopened.get(issue.id),
      escalating: escalated.has(issue.id) ? batch.at(-1) : undefined,
    };
    return Object.entries(causes).flatMap(([trigger, cause]) =>
      cause ? { project_id: issue.projectId, notice: toNotice(trigger as AlertTrigger, issue, cause) } : [],
    );
  });
  if (rows.length === 0) return 0;
  await tx.query(
    'INSERT INTO notices (project_id, notice) SELECT * FROM json_to_recordset($1) AS n(project_id int, notice jsonb)',
    [JSON.stringify(rows)],
  );
  return rows.length;
}

function toNotice(trigger: AlertTrigger, { id, count }: CountedIssue, { shown: event }: Occurrence): IssueNotice {
  return {
    trigger,
    issueId: id,
    eventId: event.eventId,
    title: eventTitle(event),
    culprit: eventCulprit(event),
    level: event.level,
    count,
    environment: event.environment,
    release: event.release,
    frames: leadingFrames(event).slice(0, FRAMES_IN_NOTICE).map(describeFrame),
  };
}
