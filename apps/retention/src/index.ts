import { repeat, startJobs, type ServiceContext } from '@errata/service';
import { removeExpired } from './expire';
import { startLogTiers } from './logs/jobs';
import { projectsWithLogs } from './logs/tiers';
import { startQuotaWarnings } from './quota-warnings';
import { startRemovals } from './removals';

export { expireBlobs } from './blobs';
export { settleProject } from './logs/tiers';
export { runRetentionOnce } from './once';
export { sweep } from './sweep';

const SWEEP_EVERY_MS = 3_600_000;
const SCHEDULE_CHECK_MS = 60_000;

export async function startRetention(context: ServiceContext): Promise<void> {
  const db = await context.runtime.database();
  const tiers = { db, archive: context.runtime.archive(), log: context.log };
  const settleLogs = await startLogTiers(context, tiers);
  await startRemovals(context, tiers);
  await startQuotaWarnings(context);
  const queue = await startJobs(context, 'retention', {
    async process() {
      await settleLogs(await projectsWithLogs(tiers));
      const removed = await removeExpired(db, context.runtime, new Date());
      if (Object.values(removed).some((count) => count > 0)) context.log.info(removed, 'Expired old data');
    },
  });
  const opts = { attempts: 5, backoff: { type: 'fixed', delay: 30_000 } };

  // One sweep at start, in case the last was long ago; the schedule is renewed in case Redis has lost it.
  let hasSwept = false;
  const schedule = repeat(context, 'schedule retention', SCHEDULE_CHECK_MS, async () => {
    if (!hasSwept) await queue.add('sweep', {}, { ...opts, jobId: 'sweep-at-start' });
    hasSwept = true;
    if (!(await queue.getJobScheduler('hourly'))) {
      await queue.upsertJobScheduler(
        'hourly',
        { every: SWEEP_EVERY_MS, startDate: Date.now() + SWEEP_EVERY_MS },
        { name: 'sweep', opts },
      );
    }
  });
  schedule();
}
