import { BusUnavailable, ERRORS_TO_GROUP, ERRORS_TO_SYMBOLICATE, ItemTooLarge } from '@errata/bus';
import type { ErrorEvent } from '@errata/model';
import type { Decoded } from '@errata/protocols';
import { scrubEvent } from '@errata/scrub';
import { RateLimiter, type ServiceContext } from '@errata/service';
import { wantsSourceMap } from '@errata/sourcemaps';
import type { Counts } from './counts';
import type { IngestProject } from './keys';
import { createLimits } from './limits';
import type { Quotas } from './quotas';
import { Refusal, refusalFor, type Headers } from './refusal';

/** Both resolve once the events are durable. Whatever is not kept is counted. */
export interface ErrorIntake {
  /** For events that an SDK sent as such. Gives headers for the reply. */
  takeSent(project: IngestProject, decoded: Decoded): Promise<Headers>;
  /** For events made from logs and spans, which must not be refused over them. Fails only if the bus does. */
  takeDerived(project: IngestProject, events: ErrorEvent[]): Promise<void>;
}

export async function createErrorIntake(
  { runtime }: ServiceContext,
  counts: Counts,
  quotas: Quotas,
): Promise<ErrorIntake> {
  const bus = await runtime.bus();
  const toGrouper = bus.fairPublisher(ERRORS_TO_GROUP);
  const toSymbolicator = bus.fairPublisher(ERRORS_TO_SYMBOLICATE);
  const sentLimits = createLimits(new RateLimiter(runtime.redis(), 'errors', 1), quotas, 'errors');
  // The same rates, counted apart, so that a flood of error logs cannot mute the errors that SDKs send.
  const derivedLimits = createLimits(new RateLimiter(runtime.redis(), 'logged-errors', 1), quotas, 'errors');

  async function publish(project: IngestProject, event: ErrorEvent): Promise<void> {
    scrubEvent(event, project.scrubber);
    try {
      await (project.hasSourceMaps && wantsSourceMap(event) ? toSymbolicator : toGrouper).publish(event);
      counts.accept('events', 1);
    } catch (error) {
      if (!(error instanceof BusUnavailable || error instanceof ItemTooLarge)) throw error;
      const [status, reason] =
        error instanceof ItemTooLarge ? [413, 'too_large' as const] : [503, 'bus_unavailable' as const];
      counts.drop(project.id, 'events', reason);
      throw new Refusal(status, reason, `The event was not accepted: ${error.message}.`);
    }
  }

  /** Each is held to the limit alone, so that a burst in one request keeps as many as the limit allows. */
  async function offer(project: IngestProject, event: ErrorEvent): Promise<void> {
    const verdict = await derivedLimits(project, 1);
    if (!verdict.allowed) return counts.drop(project.id, 'events', verdict.reason);
    try {
      await publish(project, event);
    } catch (error) {
      if (!(error instanceof Refusal && error.code === 'too_large')) throw error;
    }
  }

  return {
    async takeSent(project, { events, rejected, skipped }) {
      for (const { signal, reason, count } of skipped) counts.drop(project.id, signal, reason, count);
      for (const { reason } of rejected) counts.drop(project.id, 'events', reason);
      if (events.length === 0) {
        if (rejected[0]) throw refusalFor(rejected[0]);
        return {};
      }
      const verdict = await sentLimits(project, events.length);
      if (!verdict.allowed) {
        counts.drop(project.id, 'events', verdict.reason, events.length);
        throw verdict.refusal();
      }
      await Promise.all(events.map((event) => publish(project, event)));
      return verdict.headers;
    },

    async takeDerived(project, events) {
      await Promise.all(events.map((event) => offer(project, event)));
    },
  };
}
