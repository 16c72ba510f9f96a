import type { Delivery } from '@errata/db';
import { repeat, startJobs, type ServiceContext } from '@errata/service';
import { createSender } from './channels/send';
import { deliver, MAX_ATTEMPTS, retryDelay, type DeliveryJob } from './deliver';
import { planDeliveries } from './plan';

const PLAN_EVERY_MS = 2000;
const RECOVER_EVERY_MS = 10_000;
const RECOVERY_PAGE = 1000;
/** Deliveries mostly wait on the network, so a few dead destinations must not use up every slot. */
const CONCURRENCY = 50;

export async function startAlerter(context: ServiceContext): Promise<void> {
  const { runtime, log, publicUrl } = context;
  const db = await runtime.database();
  const deps = { db, redis: runtime.redis(), send: createSender(context.settings), publicUrl, log };
  const queue = await startJobs<DeliveryJob>(context, 'deliveries', {
    concurrency: CONCURRENCY,
    settings: { backoffStrategy: (attempts, _type, error) => retryDelay(attempts, error) },
    process: (job) => deliver(job, deps),
  });

  async function enqueue(deliveries: Pick<Delivery, 'id' | 'dueAt'>[]): Promise<void> {
    const jobs = deliveries.map(({ id, dueAt }) => ({
      name: 'deliver',
      data: { deliveryId: id },
      opts: {
        jobId: `delivery-${id}`,
        delay: Math.max(0, dueAt.getTime() - Date.now()),
        attempts: MAX_ATTEMPTS,
        backoff: { type: 'custom' },
      },
    }));
    if (jobs.length > 0) await queue.addBulk(jobs);
  }

  const plan = repeat(context, 'turn notices into deliveries', PLAN_EVERY_MS, async () => {
    for (let planned; (planned = await planDeliveries(db, new Date()));) await enqueue(planned);
  });
  (await runtime.bus()).listen('notices-waiting', plan);

  // Adding a job that exists does nothing, so this restores exactly those that Redis lost or never got.
  const recover = repeat(context, 'queue the pending deliveries', RECOVER_EVERY_MS, async () => {
    for (let after: number | undefined = 0; after !== undefined;) {
      const page: Pick<Delivery, 'id' | 'dueAt'>[] = await db.prisma.delivery.findMany({
        where: { status: 'pending', id: { gt: after } },
        select: { id: true, dueAt: true },
        orderBy: { id: 'asc' },
        take: RECOVERY_PAGE,
      });
      await enqueue(page);
      after = page[RECOVERY_PAGE - 1]?.id;
    }
  });
  deps.redis.on('ready', recover);
  recover();
}
