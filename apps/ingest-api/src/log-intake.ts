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

type Content = Pick<LogBatch, 'logs' | 'spans'>;

/** Resolves, with headers for the reply, once the logs, the spans and their errors are durable. */
export type LogIntake = (project: IngestProject, entries: Entries) => Promise<Headers>;

export async function createLogIntake(
  { runtime }: ServiceContext,
  counts: Counts,
  quotas: Quotas,
  errorIntake: ErrorIntake,
): Promise<LogIntake> {
  const toWriter = (await runtime.bus()).publisher(LOGS_TO_WRITE);
  const limits = createLimits(new RateLimiter(runtime.redis(), 'logs', 1), quotas, 'logs');
  const refused = new RefusedBatches();

  function drop(projectId: number, { logs, spans }: Content, reason: DropReason): void {
    counts.drop(projectId, 'logs', reason, logs.length);
    counts.drop(projectId, 'spans', reason, spans.length);
  }

  async function enforceLimits(project: IngestProject, content: Content): Promise<Headers> {
    const count = content.logs.length + content.spans.length;
    if (count === 0) return {};
    const verdict = await limits(project, count);
    if (verdict.allowed) return verdict.headers;
    drop(project.id, content, verdict.reason);
    throw verdict.refusal();
  }

  function prepare(project: IngestProject, content: Content): LogBatch[] {
    for (const log of content.logs) scrubLog(log, project.scrubber);
    for (const span of content.spans) scrubSpan(span, project.scrubber);
    return cutIntoBatches(project.id, content).map((batch) => refused.recognise(batch));
  }

  async function publish(batch: LogBatch): Promise<void> {
    try {
      await toWriter.publish(batch);
      counts.accept('logs', batch.logs.length);
      counts.accept('spans', batch.spans.length);
    } catch (error) {
      // No retry would help, and a refusal would make the client send the other batches again.
      if (error instanceof ItemTooLarge) return drop(batch.projectId, batch, 'too_large');
      if (!(error instanceof BusUnavailable)) throw error;
      drop(batch.projectId, batch, 'bus_unavailable');
      throw new Refusal(503, 'bus_unavailable', `The request was not accepted: ${error.message}.`);
    }
  }

  return async (project, { logs, spans, errors, skipped }) => {
    for (const { signal, reason, count } of skipped) counts.drop(project.id, signal, reason, count);
    const content = { logs: sample(logs, project.logSampling), spans };
    counts.drop(project.id, 'logs', 'sampled', logs.length - content.logs.length);

    let batches: LogBatch[] = [];
    const takeContent = async (): Promise<Headers> => {
      const headers = await enforceLimits(project, content);
      batches = prepare(project, content);
      await Promise.all(batches.map(publish));
      return headers;
    };
    // Neither waits for the other or is undone by its refusal, so a flood of logs cannot mute their errors.
    const [stored, derived] = await Promise.allSettled([takeContent(), errorIntake.takeDerived(project, errors)]);
    if (stored.status === 'rejected' || derived.status === 'rejected') refused.remember(batches);
    if (stored.status === 'rejected') throw stored.reason;
    if (derived.status === 'rejected') throw derived.reason;
    return stored.value;
  };
}
