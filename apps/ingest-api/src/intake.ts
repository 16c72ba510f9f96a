import { Counter } from 'prom-client';
import { BusUnavailable, ERRORS_TO_GROUP, ERRORS_TO_SYMBOLICATE, ItemTooLarge } from '@errata/bus';
import type { ErrorEvent } from '@errata/model';
import type { Decoded } from '@errata/protocols';
import { scrubEvent } from '@errata/scrub';
import { RateLimiter, type RateDecision, type ServiceContext } from '@errata/service';
import { wantsSourceMap } from '@errata/sourcemaps';
import type { CountDrop } from './drops';
import type { IngestProject } from './keys';
import { Refusal, refusalFor } from './refusal';

type Headers = Record<string, string | number>;

/** Resolves, with headers for the reply, once the request's events are durable. Whatever is not kept is counted. */
export type Intake = (project: IngestProject, decoded: Decoded) => Promise<Headers>;

export async function createIntake({ runtime }: ServiceContext, countDrop: CountDrop): Promise<Intake> {
  const bus = await runtime.bus();
  const toGrouper = bus.publisher(ERRORS_TO_GROUP);
  const toSymbolicator = bus.publisher(ERRORS_TO_SYMBOLICATE);
  const limiter = new RateLimiter(runtime.redis(), 'errors', 1);
  const accepted = new Counter({
    name: 'errata_ingest_accepted_total',
    help: 'Items that the bus acknowledged',
    labelNames: ['signal'],
    registers: [runtime.metrics],
  }).labels('events');

  async function enforceRate(project: IngestProject, count: number): Promise<Headers> {
    const decision = await limiter.take(String(project.id), count, project.errorsPerSecond);
    if (decision.allowed) return rateHeaders(decision);
    countDrop(project.id, 'events', 'rate_limited', count);
    throw new Refusal(
      429,
      'rate_limited',
      `The project's rate limit of ${decision.limit} errors a second is exceeded.`,
      {
        ...rateHeaders(decision),
        ...backOffHeaders(decision.resetSeconds),
      },
    );
  }

  async function publish(project: IngestProject, event: ErrorEvent): Promise<void> {
    try {
      await (project.hasSourceMaps && wantsSourceMap(event) ? toSymbolicator : toGrouper).publish(event);
      accepted.inc();
    } catch (error) {
      if (!(error instanceof BusUnavailable || error instanceof ItemTooLarge)) throw error;
      const [status, reason] =
        error instanceof ItemTooLarge ? [413, 'too_large' as const] : [503, 'bus_unavailable' as const];
      countDrop(project.id, 'events', reason);
      throw new Refusal(status, reason, `The event was not accepted: ${error.message}.`);
    }
  }

  return async (project, { events, rejected, skipped }) => {
    for (const { signal, reason, count } of skipped) countDrop(project.id, signal, reason, count);
    for (const { reason } of rejected) countDrop(project.id, 'events', reason);
    if (events.length === 0) {
      if (rejected[0]) throw refusalFor(rejected[0]);
      return {};
    }
    const headers = await enforceRate(project, events.length);
    for (const event of events) scrubEvent(event, project.scrubber);
    await Promise.all(events.map((event) => publish(project, event)));
    return headers;
  };
}

function rateHeaders({ limit, remaining, resetSeconds }: RateDecision): Headers {
  return { 'x-ratelimit-limit': limit, 'x-ratelimit-remaining': remaining, 'x-ratelimit-reset': resetSeconds };
}

/** Without the categories, Sentry's SDKs would take `Retry-After` as an order to stop sending logs too. */
function backOffHeaders(seconds: number): Headers {
  return { 'retry-after': seconds, 'x-sentry-rate-limits': `${seconds}:error;default:project:rate_limited` };
}
