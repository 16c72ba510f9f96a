import type { Trace } from '@errata/sdk-core';

// Where every 1.x copy of @opentelemetry/api keeps its state, so that it need not be imported.
const API = Symbol.for('opentelemetry.js.api.1');
const SPAN = Symbol.for('OpenTelemetry Context Key SPAN');

interface Api {
  context?: { active(): { getValue(key: symbol): OpenTelemetrySpan | undefined } };
}

interface OpenTelemetrySpan {
  spanContext(): { traceId: string; spanId: string; traceFlags: number };
}

export function openTelemetryTrace(): Trace | undefined {
  const span = (globalThis as { [API]?: Api })[API]?.context?.active().getValue(SPAN)?.spanContext();
  // Zeros stand for no span.
  if (!span || !/[^0]/.test(span.traceId)) return;
  return { traceId: span.traceId, spanId: span.spanId, sampled: (span.traceFlags & 1) === 1 };
}
