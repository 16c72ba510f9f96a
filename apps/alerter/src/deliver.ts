import { DelayedError, type Job } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Database } from '@errata/db';
import { truncate, wellFormed, type DestinationTarget, type IssueNotice } from '@errata/model';
import { DeliveryError } from './channels/delivery-error';
import type { Send } from './channels/send';
import { reserveSlackTurn } from './channels/slack-pace';

/** With the delays below, a destination can be away for thirteen hours. */
export const MAX_ATTEMPTS = 25;
const MAX_DELAY_MS = 3_600_000;
const ERROR_LENGTH = 1000;
/** A turn missed by more than this is taken afresh, or a restart would send its backlog all at once. */
const TURN_TOLERANCE_MS = 500;

export interface DeliveryJob {
  deliveryId: number;
  /** When this delivery may post to Slack. */
  turnAt?: number;
}

interface Deps {
  db: Database;
  redis: Redis;
  send: Send;
  publicUrl: string;
  log: Logger;
}

/** Makes one attempt. Throws if there should be another. */
export async function deliver(job: Job<DeliveryJob>, { db, redis, send, publicUrl, log }: Deps): Promise<void> {
  const pending = { id: job.data.deliveryId, status: 'pending' } as const;
  const owed = await db.prisma.delivery.findUnique({
    where: pending,
    select: { destination: true, rule: { select: { name: true, project: true } } },
  });
  if (!owed) return;
  const target = owed.destination.target as DestinationTarget;
  if (target.type === 'slack') await awaitTurn(job, redis, target.url);

  // Counting the attempt closes a digest to further notices.
  const { id, notices, noticeCount, attempts } = await db.prisma.delivery.update({
    where: pending,
    data: { attempts: { increment: 1 } },
  });
  const { name: rule, project } = owed.rule;
  try {
    const projectUrl = `${publicUrl}/projects/${project.id}`;
    await send(target, {
      id,
      rule,
      project: project.name,
      projectUrl,
      notices: notices as IssueNotice[],
      total: noticeCount,
    });
  } catch (error) {
    const lastError = truncate(wellFormed(error instanceof Error ? error.message : String(error)), ERROR_LENGTH);
    const isFinal = attempts >= MAX_ATTEMPTS || (error instanceof DeliveryError && error.isPermanent);
    await db.prisma.delivery.updateMany({
      where: pending,
      data: { lastError, ...(isFinal && { status: 'failed', finishedAt: new Date() }) },
    });
    if (!isFinal) throw error;
    log.error({ delivery: id, destination: owed.destination.id, cause: lastError }, 'Gave up on an alert');
    return;
  }
  await db.prisma.delivery.updateMany({ where: pending, data: { status: 'delivered', finishedAt: new Date() } });
}

export function retryDelay(attemptsMade: number, error: unknown): number {
  const asked = error instanceof DeliveryError ? error.retryAfterMs : undefined;
  return Math.min(Math.max(asked ?? 0, 1000 * 2 ** (attemptsMade - 1)), MAX_DELAY_MS);
}

/** Waits in the queue, not in a worker's slot. */
async function awaitTurn(job: Job<DeliveryJob>, redis: Redis, url: string): Promise<void> {
  if (Date.now() < (job.data.turnAt ?? 0) + TURN_TOLERANCE_MS) return;
  const waitMs = await reserveSlackTurn(redis, url);
  if (waitMs === 0) return;
  const turnAt = Date.now() + waitMs;
  await job.updateData({ ...job.data, turnAt });
  await job.moveToDelayed(turnAt, job.token);
  throw new DelayedError();
}
