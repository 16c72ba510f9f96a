import { isDatabaseOutage, listOwedSteps, postponeRegrouping, readRegrouping, takeStep } from '@errata/db';
import type { RegroupingCause, Restore } from '@errata/db';
import { repeat, startJobs, type ServiceContext } from '@errata/service';

const LOOK_EVERY_MS = 2000;

interface Step {
  id: number;
  steps: number;
}

interface Options {
  queue: string;
  causes: RegroupingCause[];
  restore?: Restore;
  /** Records the jobs that have become owed. */
  plan?: () => Promise<void>;
}

/**
 * Works through the regroupings in Postgres, and gives a function that makes it look for more. Each step is a job of
 * its own, so that a long regrouping takes turns with the others and a stop waits for one page at most.
 */
export async function startRegroupings(context: ServiceContext, options: Options): Promise<() => void> {
  const db = await context.runtime.database();
  const queue = await startJobs<Step>(context, options.queue, {
    essential: false,
    process: ({ data }) => advance(data),
  });

  // Adding a job that exists does nothing, so this restores exactly those that Redis lost or never got.
  async function enqueue(steps: Step[]): Promise<void> {
    const jobs = steps.map((step) => ({ name: 'step', data: step, opts: { jobId: `step-${step.id}-${step.steps}` } }));
    if (jobs.length > 0) await queue.addBulk(jobs);
  }

  async function advance({ id, steps }: Step): Promise<void> {
    const job = await readRegrouping(db, id);
    if (job?.steps !== steps || job.finishedAt) return;
    const result = await takeStep(db, job, options.restore).catch(async (error: unknown) => {
      if (!isDatabaseOutage(error)) await postponeRegrouping(db, id, error);
      throw error;
    });
    if (result === 'advanced') await enqueue([{ id, steps: steps + 1 }]);
    // Others may have been waiting for this one.
    if (result === 'finished') look();
  }

  const look = repeat(context, `queue the steps of ${options.queue}`, LOOK_EVERY_MS, async () => {
    await options.plan?.();
    await enqueue(await listOwedSteps(db, options.causes));
  });
  return look;
}
