import { LOCKS, type AlertRule, type Database, type Delivery, type Prisma } from '@errata/db';
import type { IssueNotice } from '@errata/model';

const NOTICES_AT_ONCE = 200;
const NOTICES_IN_DIGEST = 5;

type Tx = Prisma.TransactionClient;

/** Turns some of the outbox into deliveries, in one transaction. Gives nothing once the outbox is empty. */
export async function planDeliveries(db: Database, now: Date): Promise<Delivery[] | undefined> {
  if (!(await db.prisma.notice.findFirst({ select: { id: true } }))) return undefined;

  return db.prisma.$transaction(
    async (tx) => {
      // Digests depend on what was planned just before, so alerters take turns.
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(${LOCKS.notices}::int, 0)`;
      const rows = await tx.notice.findMany({ orderBy: { id: 'asc' }, take: NOTICES_AT_ONCE });
      const rules = await tx.alertRule.findMany({
        where: { projectId: { in: rows.map(({ projectId }) => projectId) } },
      });

      const planned: Delivery[] = [];
      for (const rule of rules) {
        const notices = rows
          .filter(({ projectId }) => projectId === rule.projectId)
          .map(({ notice }) => notice as IssueNotice)
          .filter(({ trigger }) => trigger === rule.trigger);
        if (notices.length === 0) continue;
        const destinations = await tx.destination.findMany({
          where: { projectId: rule.projectId, id: { in: rule.destinationIds } },
        });
        for (const { id } of destinations) planned.push(...(await planFor(tx, rule, id, notices, now)));
      }
      await tx.notice.deleteMany({ where: { id: { in: rows.map(({ id }) => id) } } });
      return planned;
    },
    { timeout: 60_000 },
  );
}

/** The first notice after a quiet spell goes at once. Those that follow within the rule's wait share one digest. */
async function planFor(
  tx: Tx,
  rule: AlertRule,
  destinationId: number,
  notices: IssueNotice[],
  now: Date,
): Promise<Delivery[]> {
  const route = { ruleId: rule.id, destinationId };
  const create = (groups: [IssueNotice[], Date][]): Promise<Delivery[]> =>
    tx.delivery.createManyAndReturn({
      data: groups
        .filter(([group]) => group.length > 0)
        .map(([group, dueAt]) => ({
          ...route,
          dueAt,
          notices: group.slice(0, NOTICES_IN_DIGEST),
          noticeCount: group.length,
        })),
    });
  if (rule.groupWaitSeconds === 0) return create(notices.map((notice) => [[notice], now]));

  const afterWait = (time: Date): Date => new Date(time.getTime() + rule.groupWaitSeconds * 1000);
  const last = await tx.delivery.findFirst({ where: route, orderBy: { id: 'desc' } });
  if (!last || afterWait(last.dueAt) <= now) {
    return create([
      [notices.slice(0, 1), now],
      [notices.slice(1), afterWait(now)],
    ]);
  }
  return last.dueAt > now && (await joinDigest(tx, last, notices)) ? [] : create([[notices, afterWait(last.dueAt)]]);
}

/** Fails if a worker has begun to send it. */
async function joinDigest(tx: Tx, digest: Delivery, notices: IssueNotice[]): Promise<boolean> {
  const { count } = await tx.delivery.updateMany({
    where: { id: digest.id, attempts: 0 },
    data: {
      notices: [...(digest.notices as IssueNotice[]), ...notices].slice(0, NOTICES_IN_DIGEST),
      noticeCount: { increment: notices.length },
    },
  });
  return count === 1;
}
