import pLimit, { type LimitFunction } from 'p-limit';

const queues = new Map<number, { oneAtATime: LimitFunction; length: number }>();

/** Changes that may wait for a project's lock do so one at a time, so that a locked project holds one connection. */
export async function queueFor<Result>(projectId: number, change: () => Promise<Result>): Promise<Result> {
  const queue = queues.get(projectId) ?? { oneAtATime: pLimit(1), length: 0 };
  queues.set(projectId, queue);
  queue.length++;
  try {
    return await queue.oneAtATime(change);
  } finally {
    if (--queue.length === 0) queues.delete(projectId);
  }
}
