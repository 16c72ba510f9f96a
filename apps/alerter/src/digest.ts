import type { Database, Delivery } from '@errata/db';
import { isIssueNotice, type AlertNotice } from '@errata/model';

const SHOWN = 5;
const CANDIDATES = 200;

/** What a digest keeps to choose from: the first issues, or the latest news of a threshold. */
export function candidatesOf(notices: AlertNotice[]): AlertNotice[] {
  return notices.every(isIssueNotice) ? notices.slice(0, CANDIDATES) : notices.slice(-CANDIDATES);
}

/** The issues that have the most events by now, or a threshold's latest changes. The choice is made once. */
export async function chooseShown(db: Database, { id, kind, attempts, ...delivery }: Delivery): Promise<AlertNotice[]> {
  const candidates = delivery.notices as AlertNotice[];
  if (candidates.length <= SHOWN && (kind !== 'digest' || attempts > 1)) return candidates;

  let notices = candidates.slice(-SHOWN);
  if (candidates.every(isIssueNotice)) {
    const where = { id: { in: candidates.map(({ issueId }) => issueId) } };
    const issues = await db.prisma.issue.findMany({ where, select: { id: true, count: true } });
    const counts = new Map(issues.map((issue) => [issue.id, Number(issue.count)]));
    notices = candidates
      .map((notice) => ({ ...notice, count: Math.max(notice.count, counts.get(notice.issueId) ?? 0) }))
      .sort((a, b) => b.count - a.count)
      .slice(0, SHOWN);
  }
  await db.prisma.delivery.updateMany({ where: { id }, data: { notices } });
  return notices;
}
