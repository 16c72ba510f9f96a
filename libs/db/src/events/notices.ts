import { describeFrame, eventCulprit, eventTitle, leadingFrames, type IssueNotice } from '@errata/model';
import type { Queryable } from '../database';
import type { CountedIssue } from './counters';

const FRAMES_IN_NOTICE = 5;

/** Writes the outbox that the alerter empties, and gives the number of notices. */
export async function queueNotices(tx: Queryable, issues: CountedIssue[], newIssueIds: Set<number>): Promise<number> {
  const rows = issues
    .filter(({ id, hasRegressed }) => hasRegressed || newIssueIds.has(id))
    .map((issue) => ({ project_id: issue.first.projectId, notice: toNotice(issue) }));
  if (rows.length === 0) return 0;
  await tx.query(
    'INSERT INTO notices (project_id, notice) SELECT * FROM json_to_recordset($1) AS n(project_id int, notice jsonb)',
    [JSON.stringify(rows)],
  );
  return rows.length;
}

function toNotice({ id, count, hasRegressed, first, newest }: CountedIssue): IssueNotice {
  const event = hasRegressed ? newest : first;
  return {
    trigger: hasRegressed ? 'regression' : 'new_issue',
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
