import { describe, expect, it } from 'vitest';
import { arrival, json, NOW, SPAN, TRACE } from '../fixtures/entries';
import { decodeOtlp } from '../otlp/decode';
import { settleEventIds } from './span-reports';

const stackOf = (type, ...calls) =>
  [`${type}: timed out`, ...calls.map((name) => `    at ${name} (/srv/${name}.js:1:1)`)].join('\n');
const attributesOf = ({ type, stack }) =>
  Object.entries({ message: 'timed out', type, stacktrace: stack })
    .filter(([, text]) => text)
    .map(([name, stringValue]) => ({ key: `exception.${name}`, value: { stringValue } }));
const reportsOf = ({ errors, clues }) => errors.map((event) => clues.get(event).inSpan);
const ids = { traceId: TRACE, spanId: SPAN };

function logged(...errors) {
  const logRecords = errors.map(({ at = 0, ...error }) => ({
    ...ids,
    timeUnixNano: `${NOW - at}000000`,
    severityNumber: 17,
    attributes: attributesOf(error),
  }));
  return reportsOf(decodeOtlp('logs', 'json', json({ resourceLogs: [{ scopeLogs: [{ logRecords }] }] }), arrival));
}

function inSpans(...spans) {
  const list = spans.map(({ errors, ...own }) => ({
    ...ids,
    ...own,
    events: errors.map((error) => ({ name: 'exception', attributes: attributesOf(error) })),
  }));
  return reportsOf(decodeOtlp('spans', 'json', json({ resourceSpans: [{ scopeSpans: [{ spans: list }] }] }), arrival));
}

const recorded = (...errors) => inSpans({ errors });
const countEvents = (...requests) => new Set(settleEventIds(requests.flat()).values()).size;

describe.each([
  ['types', [{ type: 'DbTimeout' }, { type: 'CacheTimeout' }, { type: 'MailTimeout' }]],
  ['throw sites', ['db', 'cache', 'mail'].map((name) => ({ stack: stackOf('Error', name) }))],
  ['callers', ['db', 'cache', 'mail'].map((name) => ({ stack: stackOf('Error', 'wait', name) }))],
  ['times', [1, 2, 3].map((at) => ({ at, stack: stackOf('Error', 'db') }))],
])('three errors in one span that differ in their %s', (_what, errors) => {
  const apart = errors.map((error) => logged(error));

  it('are three, together or apart, however often they are sent', () => {
    expect([
      countEvents(logged(...errors)),
      countEvents(...apart),
      countEvents(...apart, logged(...errors), ...apart),
    ]).toEqual([3, 3, 3]);
  });

  it('are three when the span records all or one of them too, before or after', () => {
    for (const span of [recorded(...errors), recorded(errors[2]), recorded({})])
      expect([countEvents(...apart, span, span), countEvents(span, ...apart, span)]).toEqual([3, 3]);
  });
});

it.each([
  ['the same description', { stack: stackOf('Timeout', 'db') }, { stack: stackOf('Timeout', 'db') }],
  ['only the text', { stack: stackOf('Timeout', 'db') }, {}],
  ['a stack that the log lacks', { type: 'Timeout' }, { stack: stackOf('Timeout', 'db') }],
  ['more of the stack', { stack: stackOf('Timeout', 'db') }, { stack: stackOf('Timeout', 'db', 'main') }],
  ['the type with its module', { type: 'Timeout' }, { type: 'shop.db.Timeout' }],
  ['a code for the type', { type: 'Timeout' }, { type: 'ETIMEDOUT' }],
])('makes one event of a log and a span that has %s', (_what, inLog, inSpan) => {
  expect([countEvents(logged(inLog), recorded(inSpan)), countEvents(recorded(inSpan), logged(inLog))]).toEqual([1, 1]);
});

it('makes two events of a log and a span that agree only in their text', () => {
  expect(countEvents(logged({ type: 'DbTimeout' }), recorded({ type: 'MailTimeout' }))).toBe(2);
  expect(countEvents(logged({ stack: stackOf('Error', 'db') }), recorded({ stack: stackOf('Error', 'mail') }))).toBe(2);
});

it('needs no history to tell other errors apart, or to match equal descriptions', () => {
  const [db, mail] = ['db', 'mail'].map((name) => ({ stack: stackOf('Error', name) }));
  expect(logged(db)[0].eventId).toBe(recorded(mail, db)[1].eventId);
  expect(logged(db)[0].eventId).not.toBe(logged(mail)[0].eventId);
});

it("keeps a parent span's own error that has the text of its child's", () => {
  const child = { spanId: 'child', parentSpanId: SPAN, errors: [{ type: 'DbTimeout' }] };
  expect(inSpans(child, { errors: [{ type: 'DbTimeout' }, { type: 'MailTimeout' }] })).toHaveLength(2);
});
