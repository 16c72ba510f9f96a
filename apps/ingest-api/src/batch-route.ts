import type { FastifyReply } from 'fastify';
import { BusUnavailable } from '@errata/bus';
import { decodeBatch, hashedUuid, type NativeBatch, type Rejection } from '@errata/protocols';
import type { Counts } from './counts';
import { arrivalOf, type Door, type IngestRequest } from './door';
import type { ErrorIntake } from './error-intake';
import type { IngestProject } from './keys';
import type { LogIntake } from './log-intake';
import { logKey } from './log-keys';
import { Refusal, type Headers } from './refusal';

interface Receipt {
  accepted: Record<Rejection['signal'], number>;
  rejected: Rejection[];
}

/** The route of Errata's own SDKs. Every part of a batch is idempotent, so any failure can simply ask for a retry. */
export function batchRoute(door: Door, deps: { errors: ErrorIntake; logs: LogIntake; counts: Counts }): void {
  door.post('/api/:projectId(^\\d+$)/batch', { key: keyOf, handle: takeBatch });

  async function takeBatch(request: IngestRequest, reply: FastifyReply): Promise<Receipt> {
    const project = await door.authenticate(request, keyOf(request));
    const batch = decodeBatch(await door.body(request), {
      ...arrivalOf(request, project),
      sentAt: [request.query.sentAt].flat()[0],
      eventsPerSecond: Math.min(project.errorsPerSecond, project.key.errorsPerSecond ?? Infinity),
    });
    const { events, entries, rejected, idempotencyKey } = batch;

    const results = await Promise.allSettled([
      deps.logs(project, entries, idempotencyKey),
      deps.errors.takeSent(project, { events, rejected: [], skipped: [] }),
      countDrops(project, batch),
    ]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    for (const result of results) if (result.status === 'fulfilled') reply.headers(result.value);
    return { accepted: { events: events.length, logs: entries.logs.length, spans: entries.spans.length }, rejected };
  }

  async function countDrops({ id }: IngestProject, batch: NativeBatch): Promise<Headers> {
    const drops = [...batch.losses, ...batch.rejected.map(({ signal, reason }) => ({ signal, reason, count: 1 }))];
    try {
      await deps.counts.dropOnce(hashedUuid(`${id} drops ${batch.idempotencyKey}`), id, drops);
      return {};
    } catch (error) {
      if (!(error instanceof BusUnavailable)) throw error;
      throw new Refusal(503, 'bus_unavailable', `The batch was not accepted: ${error.message}.`);
    }
  }
}

function keyOf(request: IngestRequest): string | undefined {
  return [request.query.key].flat()[0] || logKey(request);
}
