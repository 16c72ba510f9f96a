import { BusUnavailable, ItemTooLarge, LOGS_TO_WRITE } from '@errata/bus';
import type { DropReason, LogBatch } from '@errata/model';
import type { Entries } from '@errata/protocols';
import { scrubLog, scrubSpan } from '@errata/scrub';
import { RateLimiter, type ServiceContext } from '@errata/service';
import { cutIntoBatches } from './batches';
import type { Counts } from './counts';
import type { ErrorIntake } from './error-intake';
import type { IngestProject } from './keys';
import { createLimits } from './limits';
import type { Quotas } from './quotas';
import { Refusal, type Headers } from './refusal';
import { RefusedBatches } from './refused-batches';
import { sample } from './sampling';

/** Resolves, with headers for the reply, once the logs, the spans and their errors are durable. */
export type LogIntake = (project: IngestProject, entries: Entries, idempotencyKey?: string) => Promise<Headers>;

export async function createLogIntake(
  { runtime }: ServiceContext,
  counts: Counts,
  quotas: Quotas,
  errorIntake: ErrorIntake,
): Promise<LogIntake> {
  const toWriter = (await runtime.bus()).publisher(LOGS_TO_WRITE);
  const limits = createLimits(new RateLimiter(runtime.redis(), 'logs', 1), quotas, 'logs');
  const refused = new RefusedBatches();

  function drop({ projectId, logs, spans }: LogBatch, reason: DropReason): void {
    counts.drop(projectId, 'logs', reason, logs.length);
    counts.drop(projectId, 'spans', reason, spans.length);
  }

  async function enforceLimits(project: IngestProject, batches: LogBatch[]): Promise<Headers> {
    const count = batches.reduce((sum, { logs, spans }) => sum + logs.length + spans.length, 0);
    if (count === 0) return {};
    const verdict = await limits(project, count);
    if (verdict.allowed) return verdict.headers;
    for (const batch of batches) drop(batch, verdict.reason);
    throw verdict.refusal();
  }

  function withoutUnsampled(project: IngestProject, batch: LogBatch): LogBatch {
    const logs = sample(batch.logs, project.logSampling);
    counts.drop(project.id, 'logs', 'sampled', batch.logs.length - logs.length);
    return { ...batch, logs };
  }

  function scrubbed({ scrubber }: IngestProject, batch: LogBatch): LogBatch {
    for (const log of batch.logs) scrubLog(log, scrubber);
    for (const span of batch.spans) scrubSpan(span, scrubber);
    return batch;
  }

  async function publish(batch: LogBatch): Promise<void> {
    try {
      await toWriter.publish(batch);
      counts.accept('logs', batch.logs.length);
      counts.accept('spans', batch.spans.length);
    } catch (error) {
      // No retry would help, and a refusal would make the client send the other batches again.
      if (error instanceof ItemTooLarge) return drop(batch, 'too_large');
      if (!(error instanceof BusUnavailable)) throw error;
      drop(batch, 'bus_unavailable');
      throw new Refusal(503, 'bus_unavailable', `The request was not accepted: ${error.message}.`);
    }
  }

  return async (project, { logs, spans, errors, skipped }, idempotencyKey) => {
    for (const { signal, reason, count } of skipped) counts.drop(project.id, signal, reason, count);
    // Cut before sampling and scrubbing, which could move the cuts between one attempt and the next.
    const sampled = cutIntoBatches(project.id, { logs, spans }, idempotencyKey)
      .map((batch) => withoutUnsampled(project, batch))
      .filter((batch) => batch.logs.length + batch.spans.length > 0);

    let batches: LogBatch[] = [];
    const takeContent = async (): Promise<Headers> => {
      const headers = await enforceLimits(project, sampled);
      batches = sampled.map((batch) => scrubbed(project, batch));
      if (!idempotencyKey) batches = batches.map((batch) => refused.recognise(batch));
      await Promise.all(batches.map(publish));
      return headers;
    };
    // Neither waits for the other or is undone by its refusal, so a flood of logs cannot mute their errors.
    const [stored, derived] = await Promise.allSettled([takeContent(), errorIntake.takeDerived(project, errors)]);
    if (!idempotencyKey && (stored.status === 'rejected' || derived.status === 'rejected')) refused.remember(batches);
    if (stored.status === 'rejected') throw stored.reason;
    if (derived.status === 'rejected') throw derived.reason;
    return stored.value;
  };
}
