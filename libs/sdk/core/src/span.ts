import { clean, describe } from './clean';
import type { Client } from './client';
import { now } from './clock';
import { randomId } from './ids';
import { isSampled, readTrace, type IncomingHeaders, type Trace } from './trace';
import type { Attributes, SpanEntry } from './wire';

export interface SpanOptions {
  attributes?: Attributes;
  kind?: SpanEntry['kind'];
  /** Those of a request or a message, whose `traceparent` or `X-Trace-ID` the span continues. */
  headers?: IncomingHeaders;
}

export interface Span {
  readonly traceId: string;
  readonly spanId: string;
  name: string;
  setAttributes(attributes: Attributes): void;
  /** Marks the span as failed. It makes no event: `captureException` does that. */
  fail(reason?: unknown): void;
  /** Only the first call counts. */
  end(): void;
}

/** For when the SDK is off. */
export function idleSpan(name: string): Span {
  const nothing = (): void => {};
  return { traceId: '', spanId: '', name, setAttributes: nothing, fail: nothing, end: nothing };
}

export function openSpan(client: Client, name: string, { attributes, kind, headers }: SpanOptions = {}): Span & Trace {
  const { scrubber, settings } = client;
  const parent = (headers && readTrace(headers)) || client.here().trace;
  const traceId = parent?.traceId ?? randomId(32);
  const spanId = randomId(16);
  const entry: SpanEntry = { traceId, spanId, parentSpanId: parent?.spanId, name, kind, start: now(), attributes: {} };
  const startedAt = performance.now();

  const span: Span & Trace = {
    traceId,
    spanId,
    name,
    sampled: parent?.sampled ?? isSampled(traceId, settings.traceSampleRate),

    setAttributes(more) {
      client.guard(() => Object.assign(entry.attributes, clean(more, scrubber)));
    },
    fail(reason) {
      entry.status = 'error';
      if (reason != null) entry.statusMessage = client.guard(() => describe(reason, scrubber));
    },
    end() {
      if (entry.end) return;
      entry.end = entry.start + performance.now() - startedAt;
      entry.status ??= 'ok';
      client.guard(() => {
        entry.name = describe(span.name, scrubber);
        if (span.sampled) client.submit('spans', entry);
        else client.transport.lose('spans', 'sampled');
      });
    },
  };
  if (attributes) span.setAttributes(attributes);
  return span;
}
