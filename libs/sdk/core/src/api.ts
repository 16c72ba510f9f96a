// What both packages export. Before `init` and after `close`, each call does nothing.
import { clean, describe } from './clean';
import { activeClient, slot, withClient, type Client } from './client';
import { captureEvent, captureThrown } from './events';
import { createLogger, type Logger } from './logger';
import type { Context } from './scope';
import { idleSpan, openSpan, type Span, type SpanOptions } from './span';
import { headersOf } from './trace';
import type { Metrics } from './transport';
import type { Attributes, Breadcrumb, EventDetails, Tags, User } from './wire';

/** Reports anything that can be thrown, with its causes, and gives the event's id. */
export function captureException(thrown: unknown, details?: EventDetails): string | undefined {
  return withClient((client) =>
    captureThrown(client, thrown, { type: 'generic', handled: true }, details, captureException),
  );
}

/** Reports a message, at the level `info` unless told otherwise, and gives the event's id. */
export function captureMessage(message: string, details?: EventDetails): string | undefined {
  return withClient((client) =>
    captureEvent(client, { level: 'info', ...details, message: describe(message, client.scrubber) }),
  );
}

/** Says whom the current scope's events happen to. `null` forgets. */
export function setUser(user: User | null): void {
  withClient((client) => (client.here().scope.user = clean(user ?? undefined, client.scrubber)));
}

/** Adds searchable tags to the current scope's events. `undefined` removes one. */
export function setTags(tags: Tags): void {
  withClient((client) => Object.assign(client.here().scope.tags, tags));
}

/** Adds a named object to the current scope's events. `null` removes it. */
export function setContext(name: string, context: Attributes | null): void {
  withClient((client) => (client.here().scope.contexts[name] = clean(context ?? undefined, client.scrubber)));
}

/** Records a step on the way to the current scope's next event. */
export function addBreadcrumb(breadcrumb: Breadcrumb): void {
  withClient((client) => client.noteBreadcrumb(breadcrumb));
}

export const logger: Logger = /* @__PURE__ */ createLogger();

/** A child of the active span, for you to `end`. It does not become the active span. */
export function startSpan(name: string, options?: SpanOptions): Span {
  return withClient((client) => openSpan(client, name, options)) ?? idleSpan(name);
}

/** Runs `work` as the active span, which ends when it returns or its promise settles. */
export function withSpan<Result>(name: string, work: (span: Span) => Result, options?: SpanOptions): Result {
  const client = activeClient();
  const span = client?.guard(() => openSpan(client, name, options));
  if (!client || !span) return work(idleSpan(name));
  return runIn(client, { ...client.here(), trace: span }, () => work(span), span);
}

/** Whatever `work` returns or throws passes through. */
export function runIn<Result>(client: Client, context: Context, work: () => Result, span?: Span): Result {
  const succeed = <Value>(value: Value): Value => {
    span?.end();
    return value;
  };
  const fail = (thrown: unknown): never => {
    client.originOf(thrown, context);
    span?.fail(thrown);
    span?.end();
    throw thrown;
  };
  try {
    const result = client.run(context, work);
    // Only a real promise is followed: calling `then` on a query builder would run the query.
    return result instanceof Promise ? (result.then(succeed, fail) as Result) : succeed(result);
  } catch (thrown) {
    return fail(thrown);
  }
}

/** `traceparent` and `x-trace-id` of the active span, for a message or a call that the SDK does not see. */
export function traceHeaders(): Record<string, string> {
  return headersOf(withClient((client) => client.here().trace));
}

/** Sends what is waiting, for up to `timeout` milliseconds (2,000), and says whether all was delivered. */
export async function flush(timeout?: number): Promise<boolean> {
  return slot.client?.flush(timeout) ?? true;
}

/** Flushes, and turns the SDK off. */
export async function close(timeout?: number): Promise<boolean> {
  return slot.client?.close(timeout) ?? true;
}

/** The SDK's own figures since `init`. */
export function metrics(): Metrics | undefined {
  return slot.client?.transport.metrics();
}
