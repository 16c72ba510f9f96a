import { clean, describe } from './clean';
import type { Client } from './client';
import { now } from './clock';
import { exceptionsOf } from './exceptions';
import { randomId } from './ids';
import type { Context } from './scope';
import { MAX_STACK, type Scrubber } from './scrubber';
import { debugIdsOf, type Entrance } from './stacks';
import type { Attributes, ErrataEvent, Mechanism } from './wire';

type Draft = Partial<ErrataEvent>;

let isInBeforeSend = false;

/** One error gives one event, however often it is caught, logged and thrown again. */
export function captureThrown(
  client: Client,
  thrown: unknown,
  how: Mechanism,
  draft?: Draft,
  entrance?: Entrance,
): string {
  const origin = client.originOf(thrown, client.here());
  const { reported } = origin.scope;
  const known = reported.get(thrown as object);
  if (known) return known;

  const exceptions = exceptionsOf(thrown, how, client.scrubber, entrance);
  const eventId = captureEvent(client, { ...draft, exceptions, debugIds: debugIdsOf(exceptions) }, origin, thrown);
  if (Object(thrown) === thrown) reported.set(thrown as object, eventId);
  return eventId;
}

export function captureEvent(client: Client, draft: Draft, origin = client.here(), thrown?: unknown): string {
  const { settings, transport, scrubber } = client;
  const eventId = randomId(32);
  if (Math.random() >= settings.errorSampleRate) transport.lose('events', 'sampled');
  else {
    const whole = cleanEvent({ ...withScope(draft, origin), eventId, time: now() }, scrubber);
    const event = settings.beforeSend ? askBeforeSend(client, whole, thrown) : whole;
    if (event) client.submit('events', event);
    else transport.lose('events', 'before_send');
  }
  return eventId;
}

function withScope(draft: Draft, { scope, trace }: Context): Draft {
  return {
    ...scope.where?.(),
    user: scope.user,
    breadcrumbs: scope.breadcrumbs,
    traceId: trace?.traceId,
    spanId: trace?.spanId,
    ...draft,
    tags: { ...scope.tags, ...draft.tags },
    contexts: { ...scope.contexts, ...draft.contexts },
  };
}

/** A hook that throws drops the event, which it may have been meant to redact. So does one that captures in turn. */
function askBeforeSend(client: Client, event: ErrataEvent, thrown: unknown): ErrataEvent | undefined {
  if (isInBeforeSend) return;
  isInBeforeSend = true;
  const kept = client.guard(() => {
    const changed = client.settings.beforeSend?.(event, thrown);
    return changed ? cleanEvent(changed, client.scrubber) : undefined;
  });
  isInBeforeSend = false;
  return kept;
}

function cleanEvent({ exceptions, breadcrumbs, debugIds, ...fields }: ErrataEvent, scrubber: Scrubber): ErrataEvent {
  // Field by field, so that each has the whole allowance of depth and size.
  for (const [name, value] of Object.entries(fields)) (fields as Attributes)[name] = clean(value, scrubber);
  return {
    ...fields,
    debugIds,
    breadcrumbs: breadcrumbs?.map((breadcrumb) => clean(breadcrumb, scrubber)),
    exceptions: exceptions?.map(({ type, value = '', stack, mechanism }) => ({
      type: describe(type, scrubber),
      value: describe(value, scrubber),
      stack: stack && scrubber.scrub(stack, MAX_STACK),
      mechanism,
    })),
  };
}
