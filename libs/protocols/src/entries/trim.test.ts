import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FIELD_LIMITS } from '@errata/model';
import { json, seeded, SPAN, TRACE } from '../fixtures/entries';
import { estimateBytes, estimateSpanBytes } from './size';
import { trimAttributes, trimLog, trimSpan } from './trim';

const origin = { service: 'api', environment: 'production' };

it('cuts the large values of a log, and keeps the small ones whole and in order', () => {
  const attributes = { body: '語'.repeat(100_000), order: 7, request: { id: 'r1', rows: Array(50_000).fill('row') } };
  const log = { ...origin, time: 1, level: 'info', message: '😀'.repeat(50_000), attributes };
  trimLog(log);

  expect(json(log).length).toBeGreaterThan(FIELD_LIMITS.entryBytes * 0.95);
  expect(json(log).length).toBeLessThanOrEqual(FIELD_LIMITS.entryBytes);
  expect(log.message).toMatch(/^(?:😀){16383}…$/);
  expect(Object.keys(log.attributes)).toEqual(['body', 'order', 'request', 'errata.trimmed']);
  expect(log.attributes).toMatchObject({ body: expect.stringMatching(/^語+…$/), order: 7, request: { id: 'r1' } });
});

it('keeps the first and the last events of a span, within the size limit', () => {
  const events = Array.from({ length: 500 }, (_, time) => ({
    time,
    name: 'n'.repeat(900),
    attributes: { text: 'x'.repeat(5000) },
  }));
  const attributes = { route: '/cart', query: 'q'.repeat(200_000) };
  const span = {
    ...origin,
    traceId: TRACE,
    spanId: SPAN,
    name: 'GET',
    start: 1,
    end: 2,
    status: 'ok',
    attributes,
    events,
  };
  trimSpan(span);

  expect([span.events.length, span.events[0].time, span.events.at(-1).time]).toEqual([200, 0, 499]);
  expect(span.attributes).toMatchObject({ route: '/cart', 'errata.trimmed': true });
  expect(Math.max(estimateSpanBytes(span), json(span).length)).toBeLessThanOrEqual(FIELD_LIMITS.entryBytes);
});

it('fits any attributes into any room, without changing the original', () => {
  const value = fc.oneof(fc.jsonValue({ depthSize: 'medium' }), fc.string({ unit: 'grapheme', size: 'large' }));
  fc.assert(
    fc.property(fc.dictionary(fc.string(), value), fc.integer({ min: 40, max: 3000 }), (attributes, room) => {
      const before = JSON.stringify(attributes);
      const trimmed = trimAttributes(attributes, room);
      expect(estimateBytes(trimmed)).toBeLessThanOrEqual(room);
      expect(JSON.stringify(trimmed)).not.toMatch(/\\ud[89ab]/);
      expect(JSON.stringify(attributes)).toBe(before);
    }),
    seeded(),
  );
});
