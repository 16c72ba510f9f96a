import { ensurePartitions, expireEvents, expireIssues, type Database } from '@errata/db';

const DAY_MS = 86_400_000;
const DAYS_PREPARED = 3;
/** A batch that was stored is recognised for this long, should its acknowledgement have been lost. */
const RECEIPT_DAYS = 7;
/** How long finished deliveries and parked items of no known project are kept. */
const RECORD_DAYS = 90;
/** Unless an entry is immutable. */
const AUDIT_DAYS = 365;

/** Safe to repeat, to interrupt, and to run beside everything else. */
export async function sweep(db: Database, now: Date): Promise<{ events: number; issues: number }> {
  await ensurePartitions(
    db,
    Array.from({ length: DAYS_PREPARED }, (_, day) => now.getTime() + day * DAY_MS),
  );
  const events = await expireEvents(db, now);
  const issues = await expireIssues(db, now);
  await expireRecords(db, now);
  return { events, issues };
}

async function expireRecords(db: Database, now: Date): Promise<void> {
  const old = { lt: new Date(now.getTime() - RECORD_DAYS * DAY_MS) };
  await db.prisma.session.deleteMany({ where: { expiresAt: { lt: now } } });
  await db.prisma.invitation.deleteMany({ where: { expiresAt: { lt: now } } });
  await db.prisma.passwordReset.deleteMany({ where: { expiresAt: { lt: now } } });
  await db.prisma.quotaWarning.deleteMany({ where: { month: old } });
  await db.prisma.auditEntry.deleteMany({
    where: { isImmutable: false, createdAt: { lt: new Date(now.getTime() - AUDIT_DAYS * DAY_MS) } },
  });
  await db.prisma.receipt.deleteMany({ where: { createdAt: { lt: new Date(now.getTime() - RECEIPT_DAYS * DAY_MS) } } });
  await db.prisma.delivery.deleteMany({ where: { finishedAt: old } });
  await db.query(
    `DELETE FROM parked_items WHERE parked_at <
       $1::timestamptz - coalesce((SELECT retention_days FROM projects WHERE id = project_id), $2) * interval '1 day'`,
    [now, RECORD_DAYS],
  );
}
