import { FIELD_LIMITS, LIMITS, type ErrorEvent, type JsonObject, type LogEntry, type Span } from '@errata/model';
import type { Arrival } from '../wire/decoded';
import { hashedId, newEventId } from '../wire/ids';
import { errorEventOf } from './error-event';
import { findExceptions, type Thrown } from './exceptions';
import { trimAttributes } from './trim';

/** What a format knows about a log that the model has no place for. */
export interface ErrorHints {
  /** The time as sent, even one that was not believed. */
  sentTime: number | undefined;
  eventId?: string;
  /** The client reports this error as an event too. */
  isReported?: boolean;
}

/**
 * Turns a request's error logs and span exceptions into events. Their ids are derived from what was sent, so that the
 * grouper stores an error once when the request is repeated, or when a log and its span both report it.
 */
export class ErrorDeriver {
  private readonly fromLogs: ErrorEvent[] = [];
  private readonly fromSpans: { identity: string; event: ErrorEvent }[] = [];
  /** What a child span has reported, under the identity that it would have in the parent. */
  private readonly rethrown = new Set<string>();
  private readonly seen = { logs: new Map<string, number>(), spans: new Map<string, number>() };

  constructor(private readonly arrival: Arrival) {}

  addLog(log: LogEntry, sentAttributes: JsonObject, hints: ErrorHints): void {
    if (hints.isReported) return;
    const thrown = findExceptions(sentAttributes, log.message);
    const identity = identityOfLog(log, thrown, hints.sentTime);
    const eventId = hints.eventId ?? (identity ? this.idFor('logs', identity) : newEventId());
    this.fromLogs.push(errorEventOf(log, thrown, eventId, this.arrival));
  }

  /** Gives how many of its exceptions are beyond what one request may report. */
  addSpan(span: Span): number {
    const { service, environment, release, traceId, spanId, parentSpanId } = span;
    const exceptions = span.events.filter(({ name }) => name === 'exception');
    if (exceptions.length === 0) return 0;
    const room = LIMITS.entriesPerRequest - this.fromSpans.length;
    const inherited = trimAttributes(span.attributes, FIELD_LIMITS.sharedAttributeBytes);

    for (const { time, attributes } of exceptions.slice(0, room)) {
      const thrown = findExceptions(attributes, '');
      const identity = identityInSpan(traceId, spanId, thrown);
      if (parentSpanId && parentSpanId !== spanId) this.rethrown.add(identityInSpan(traceId, parentSpanId, thrown));
      const message = thrown.exceptions.length > 0 ? '' : (span.statusMessage ?? span.name);
      const report = { service, environment, release, traceId, spanId, time, message, level: 'error' as const };
      const log = { ...report, attributes: { ...inherited, ...attributes } };
      const event = errorEventOf(log, thrown, this.idFor('spans', identity), this.arrival);
      this.fromSpans.push({ identity, event: { ...event, transaction: span.name } });
    }
    return Math.max(0, exceptions.length - room);
  }

  finish(): ErrorEvent[] {
    const own = this.fromSpans.filter(({ identity }) => !this.rethrown.has(identity));
    return this.fromLogs.concat(own.map(({ event }) => event));
  }

  /** Equal reports within one request are separate occurrences, so each is numbered. */
  private idFor(signal: 'logs' | 'spans', identity: string): string {
    const occurrence = this.seen[signal].get(identity) ?? 0;
    this.seen[signal].set(identity, occurrence + 1);
    return hashedId(`${occurrence} ${identity}`);
  }
}

/** Without a time of its own, a repeated log cannot be told from a repeated error. */
function identityOfLog(log: LogEntry, thrown: Thrown, sentTime: number | undefined): string | undefined {
  const { traceId, spanId } = log;
  const [first] = thrown.exceptions;
  if (traceId && spanId && (first?.type ?? first?.value)) return identityInSpan(traceId, spanId, thrown);
  return sentTime === undefined ? undefined : JSON.stringify({ ...log, time: sentTime });
}

/** By the text alone: a span and a log differ in time, may name the type differently, and may see more of the stack. */
function identityInSpan(traceId: string, spanId: string, { exceptions: [first] }: Thrown): string {
  return JSON.stringify([traceId, spanId, first?.value ?? first?.type]);
}
