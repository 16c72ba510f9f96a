import type { Job, Queue, WorkerOptions } from 'bullmq';
import type { ServiceContext } from './runtime';

export interface JobOptions<Data> extends Pick<WorkerOptions, 'concurrency' | 'settings'> {
  process: (job: Job<Data>) => Promise<void>;
  /** A service whose main job needs no Redis says so, and stays ready while it is away. */
  essential?: boolean;
}

/** Starts a BullMQ worker, and gives the queue that feeds it. What is owed must also be recorded in Postgres. */
export async function startJobs<Data>(
  { runtime, log }: ServiceContext,
  name: string,
  { process, essential = true, ...options }: JobOptions<Data>,
): Promise<Queue<Job<Data>>> {
  // Loaded here, so that services without jobs do not carry it.
  const { Queue, Worker } = await import('bullmq');
  const redis = runtime.redis();
  const prefix = 'errata';
  const queue = new Queue<Job<Data>>(name, {
    connection: redis,
    prefix,
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
  });
  const connection = runtime.connectRedis({ enableOfflineQueue: true, maxRetriesPerRequest: null });
  const worker = new Worker<Data>(name, process, {
    ...options,
    connection,
    prefix,
    lockDuration: 15_000,
    stalledInterval: 5000,
  });

  // These repeat while Redis is away, which the connection has already reported.
  const logError = (error: Error): void =>
    log[redis.status === 'ready' ? 'warn' : 'debug']({ cause: error.message }, `Queue ${name} failed`);
  queue.on('error', logError);
  worker.on('error', logError);
  worker.on('failed', (job, error) => log.warn({ job: job?.id, cause: error.message }, `A job in ${name} failed`));

  if (essential) runtime.readiness.set('redis', () => redis.ping());
  // A graceful close needs Redis, and would wait for it for ever.
  runtime.onStop(() => (redis.status === 'ready' ? worker.close() : void worker.close(true)));
  return queue;
}
