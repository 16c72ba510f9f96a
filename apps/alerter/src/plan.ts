import { nextMessage, type Message, type ShownTarget } from '@errata/alerts';
import { LOCKS, type AlertRule, type Database, type Delivery, type Prisma } from '@errata/db';
import type { AlertNotice } from '@errata/model';
import { candidatesOf } from './digest';
import { selectNotices } from './select';

const NOTICES_AT_ONCE = 200;

type Tx = Prisma.TransactionClient;
type Draft = Prisma.DeliveryCreateManyInput;
type Planned = Pick<Delivery, 'id' | 'destinationId' | 'dueAt'>;

/** Turns some of the outbox into deliveries, in one transaction. Gives nothing once the outbox is empty. */
export async function planDeliveries(
  db: Database,
  now: Date,
  { canMail }: { canMail: boolean },
): Promise<Planned[] | undefined> {
  if (!(await db.prisma.notice.findFirst({ select: { id: true } }))) return undefined;

  return db.prisma.$transaction(
    async (tx) => {
      // Digests and throttles depend on what was planned just before, so alerters take turns.
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(${LOCKS.notices}::int, 0)`;
      const rows = await tx.notice.findMany({ orderBy: { id: 'asc' }, take: NOTICES_AT_ONCE });
      const where = { projectId: { in: rows.map(({ projectId }) => projectId) } };
      const ruleIds = rows.flatMap(({ ruleId }) => ruleId ?? []);
      const rules = await tx.alertRule.findMany({
        where: { ...where, OR: [{ dueAt: null }, { id: { in: ruleIds } }] },
      });
      const destinations = await tx.destination.findMany({ where, select: { id: true, target: true } });
      const targets = new Map(destinations.map(({ id, target }) => [id, target as ShownTarget]));

      const drafts: Draft[] = [];
      for (const [rule, notices] of await selectNotices(tx, rules, rows, now)) {
        for (const id of rule.destinationIds) {
          const target = targets.get(id);
          if (!target || (rule.isDefault && target.type === 'email' && (!canMail || target.to.length === 0))) continue;
          drafts.push(...(await planFor(tx, rule, id, notices, now)));
        }
      }
      await tx.notice.deleteMany({ where: { id: { in: rows.map(({ id }) => id) } } });
      return tx.delivery.createManyAndReturn({ data: drafts, select: { id: true, destinationId: true, dueAt: true } });
    },
    { timeout: 60_000 },
  );
}

/** The first notice after a quiet spell goes at once. Those that follow share a digest. */
async function planFor(
  tx: Tx,
  { id: ruleId, groupWaitSeconds }: AlertRule,
  destinationId: number,
  notices: AlertNotice[],
  now: Date,
): Promise<Draft[]> {
  const route = { ruleId, destinationId };
  const draft = (message: Message, group: AlertNotice[]): Draft[] =>
    group.length > 0 ? [{ ...route, ...message, notices: candidatesOf(group), noticeCount: group.length }] : [];
  if (groupWaitSeconds === 0) return notices.flatMap((notice) => draft({ kind: 'first', dueAt: now }, [notice]));

  const last = await tx.delivery.findFirst({ where: { ...route, kind: { not: 'resend' } }, orderBy: { id: 'desc' } });
  if (last?.kind === 'digest' && (await joinDigest(tx, last, notices))) return [];
  const next = nextMessage(groupWaitSeconds, last ?? undefined, now);
  if (next.kind === 'digest') return draft(next, notices);
  return [...draft(next, notices.slice(0, 1)), ...draft(nextMessage(groupWaitSeconds, next, now), notices.slice(1))];
}

/** Fails if a worker has begun to send it. */
async function joinDigest(tx: Tx, digest: Delivery, notices: AlertNotice[]): Promise<boolean> {
  const { count } = await tx.delivery.updateMany({
    where: { id: digest.id, attempts: 0 },
    data: {
      notices: candidatesOf([...(digest.notices as AlertNotice[]), ...notices]),
      noticeCount: { increment: notices.length },
    },
  });
  return count === 1;
}
