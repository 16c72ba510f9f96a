import fs from 'node:fs';
import { expect, it } from 'vitest';
import { judge } from './batch';
import { clean } from './clean';
import { endpointOf } from './dsn';
import { createScrubber } from './scrubber';
import { readTrace } from './trace';

const vectors = JSON.parse(fs.readFileSync(new URL('../../vectors.json', import.meta.url), 'utf8'), (_key, value) => {
  if (value?.$repeat) return value.$repeat[0].repeat(value.$repeat[1]);
  if (value?.$range) return Array.from({ length: value.$range }, (_, index) => index);
  return value?.$join?.join('') ?? value;
});

it('runs every kind of vector', () => {
  expect(Object.keys(vectors)).toEqual(['about', 'dsns', 'incomingTraces', 'values', 'replies']);
});

it.each(vectors.dsns)('reads the DSN $dsn', ({ dsn, endpoint }) => {
  expect(endpointOf(dsn) ?? null).toBe(endpoint);
});

it.each(vectors.incomingTraces)('reads the trace in $headers', ({ headers, trace }) => {
  const shouted = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toUpperCase(), value]));
  const caller = trace && { traceId: trace.traceId, spanId: trace.parentSpanId, sampled: trace.sampled };
  for (const spelling of [headers, shouted, new Headers(headers)]) expect(readTrace(spelling) ?? null).toEqual(caller);
});

it.each(vectors.values)('sends $name', ({ value, sent = value, options = {} }) => {
  expect(clean(value, createScrubber(options))).toEqual(sent);
});

it.each(vectors.replies)(
  'takes $status with Retry-After $retryAfter as $action',
  ({ action, waitSeconds, ...reply }) => {
    expect(judge(reply)).toEqual({ action, waitSeconds });
  },
);
