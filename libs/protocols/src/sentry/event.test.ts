import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { eventCulprit, eventTitle, LEVELS } from '@errata/model';
import { parseJsonObject } from '../wire/json';
import { normaliseEvent } from './event';

const NOW = Date.UTC(2026, 5, 1);
const normalise = (payload, origin = {}) =>
  normaliseEvent(parseJsonObject(Buffer.from(JSON.stringify(payload)), 'The event', Infinity), {
    projectId: 1,
    receivedAt: NOW,
    clientIp: '192.0.2.1',
    ...origin,
  });
const frameOf = (frame) => normalise({ stacktrace: { frames: [frame] } }).exceptions[0].frames[0];

describe('any JSON in any field', () => {
  const stacktrace = { frames: [{ filename: 'a.js', abs_path: '/a.js', function: 'f', lineno: 1, colno: 1 }] };
  Object.assign(stacktrace.frames[0], { module: 'a', package: 'p', in_app: true, instruction_addr: '0x1', vars: {} });
  Object.assign(stacktrace.frames[0], { pre_context: ['a'], context_line: 'b', post_context: ['c'] });
  const complete = {
    ...{ event_id: 'a', timestamp: 1, platform: 'node', level: 'info', environment: 'e', release: 'r', dist: 'd' },
    ...{ logger: 'l', transaction: 't', culprit: 'c', server_name: 's', checksum: 'c', message: 'm', params: [] },
    logentry: { message: '%s {0} %(a)s', formatted: null, params: ['p'] },
    exception: { values: [{ type: 'T', value: 'v', module: 'm', thread_id: 1, mechanism: { type: 't' }, stacktrace }] },
    threads: { values: [{ id: 1, crashed: true, stacktrace }] },
    debug_meta: { images: [{ type: 'sourcemap', code_file: '/a.js', debug_id: 'a' }] },
    breadcrumbs: [{ timestamp: 1, type: 't', category: 'c', level: 'info', message: 'm', data: {} }],
    request: { url: 'u', method: 'GET', query_string: [['a', 'b']], headers: [['a', 'b']], cookies: 'c', env: {} },
    user: { id: 1, email: 'e', username: 'u', ip_address: 'i', data: {} },
    csp: { blocked_uri: 'u', effective_directive: 'd', source_file: 'f' },
    ...{ tags: [['a', 'b']], contexts: { trace: { trace_id: 'a', span_id: 'b' } }, extra: {}, modules: { a: '1' } },
    ...{ fingerprint: ['f'], sdk: { name: 'n', version: 'v', settings: { infer_ip: 'auto' } } },
  };
  const pathsIn = (value, path = []) =>
    Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, item]) => [
      [...path, key],
      ...pathsIn(item, [...path, key]),
    ]);
  const replaced = (value, [key, ...rest], item) =>
    key === undefined ? item : Object.assign(structuredClone(value), { [key]: replaced(value[key], rest, item) });
  const awkward = ['', '\0', '\ud83d', '😀'.repeat(5000), -1, 1e300, [[]], [null], { values: 1 }, { toString: 1 }];

  it('gives an event that can be stored and shown', () => {
    const anything = fc.oneof(fc.jsonValue({ stringUnit: 'binary', maxDepth: 3 }), fc.constantFrom(...awkward));
    const property = fc.property(fc.constantFrom(...pathsIn(complete)), anything, (path, item) => {
      const event = normalise(replaced(complete, path, item));

      expect(event.eventId).toMatch(/^[\da-f]{32}$/);
      expect(LEVELS).toContain(event.level);
      expect(Number.isInteger(event.timestamp) && event.environment.length <= 200).toBe(true);
      const text = JSON.stringify([event, eventTitle(event), eventCulprit(event)]).replaceAll('\\\\', '');
      expect(text).not.toMatch(/\\u(?:0000|d[89a-f])/);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('loose forms', () => {
  it('fills in what an empty event lacks', () => {
    expect(normalise({})).toMatchObject({ timestamp: NOW, level: 'error', environment: 'production', exceptions: [] });
  });

  it("prefers the envelope's id, and gives one id however it is spelled", () => {
    const id = 'fb935f0a0e3947a78270858b6af5d419';
    expect(normalise({ event_id: 'FB935F0A-0E39-47A7-8270-858B6AF5D419' }).eventId).toBe(id);
    expect(normalise({ event_id: 'other' }, { eventId: id }).eventId).toBe(id);
    expect(normalise({ event_id: 'k3x9' }).eventId).toBe(normalise({ event_id: 'k3x9' }).eventId);
    expect(normalise({ event_id: '0'.repeat(32) }).eventId).not.toBe(normalise({ event_id: '0'.repeat(32) }).eventId);
  });

  it.each([
    [{ level: 'CRITICAL' }, { level: 'fatal' }],
    [
      { message: '\x1b[1;31mred\x1b[0m', exception: { type: 'E', value: '\x1b[32mgreen\x1b[m' } },
      { message: 'red', exceptions: [{ value: 'green' }] },
    ],
    [{ level: 30 }, { level: 'warning' }],
    [{ level: 'log' }, { level: 'info' }],
    [
      { release: 7, environment: ' staging ' },
      { release: '7', environment: 'staging' },
    ],
    [{ tags: [['a', 1], ['b', { c: true }], ['d', null], null] }, { tags: { a: '1', b: '{"c":true}' } }],
    [{ tags: { environment: 'qa', server_name: 'web-1' } }, { environment: 'qa', serverName: 'web-1' }],
    [{ fingerprint: ['{{default}}', 4, true, null] }, { fingerprint: ['{{default}}', '4', 'true'] }],
    [
      { user: { id: 7, ip_address: '{{auto}}', plan: 'pro' } },
      { user: { id: '7', ipAddress: '192.0.2.1', data: { plan: 'pro' } } },
    ],
    [{ user: { id: { $oid: '5f' } } }, { user: { id: '{"$oid":"5f"}' } }],
    [{ extra: ['first', 'second'] }, { extra: { 0: 'first', 1: 'second' } }],
    [{ extra: 'a note' }, { extra: { value: 'a note' } }],
    [
      { request: { headers: { host: ['shop.test'], accept: ['a', 'b'] } } },
      { request: { headers: { host: 'shop.test', accept: 'a, b' } } },
    ],
    [
      {
        request: {
          headers: [
            ['Via', 'a'],
            ['Via', 'b'],
          ],
        },
      },
      { request: { headers: { Via: 'a, b' } } },
    ],
    [{ request: { query_string: { id: [1, 2], q: 'a b' } } }, { request: { query: 'id=1&id=2&q=a+b' } }],
    [
      { breadcrumbs: ['clicked', { ty: 'http', data: [404] }] },
      { breadcrumbs: [{ message: 'clicked' }, { type: 'http', data: { 0: 404 } }] },
    ],
    [{ breadcrumbs: { values: [{ timestamp: '0001-01-01T00:00:00Z' }] } }, { breadcrumbs: [{ timestamp: undefined }] }],
  ])('reads %j', (payload, expected) => {
    expect(normalise(payload)).toMatchObject(expected);
  });

  it('moves the times of a sender whose clock is wrong', () => {
    const event = normalise({ timestamp: 10, breadcrumbs: [{ timestamp: 9 }] }, { clockDrift: NOW - 12_000 });
    expect([event.timestamp, event.breadcrumbs[0].timestamp]).toEqual([NOW - 2000, NOW - 3000]);
  });

  it('reads the names that the Raven clients use', () => {
    const event = normalise({
      'sentry.interfaces.Exception': { type: 'KeyError', value: 'id' },
      'sentry.interfaces.Stacktrace': { frames: [{ function: 'outer' }, { function: 'inner' }] },
      'sentry.interfaces.Message': { message: 'No %s', params: ['id'] },
      'sentry.interfaces.Http': { url: 'http://shop.test/' },
      'sentry.interfaces.User': { id: 1 },
      'sentry.interfaces.Breadcrumbs': { values: [{ message: 'began' }] },
      culprit: 'views.cart',
      checksum: 'abc',
    });
    expect(event).toMatchObject({
      exceptions: [{ type: 'KeyError', frames: [{ function: 'inner' }, { function: 'outer' }] }],
      message: 'No id',
      request: { url: 'http://shop.test/' },
      user: { id: '1' },
      breadcrumbs: [{ message: 'began' }],
      transaction: 'views.cart',
      fingerprint: ['abc'],
    });
  });

  it.each([
    {
      'csp-report': {
        'document-uri': 'https://shop.test/',
        'violated-directive': "img-src 'self'",
        'blocked-uri': 'https://cdn.test/a.png',
      },
    },
    {
      type: 'csp-violation',
      body: { documentURL: 'https://shop.test/', effectiveDirective: 'img-src', blockedURL: 'https://cdn.test/b.png' },
    },
    { csp: { document_uri: 'https://shop.test/', effective_directive: 'img-src', blocked_uri: 'https://cdn.test' } },
  ])('makes an event of the CSP report %j', (report) => {
    expect(normalise(report)).toMatchObject({
      message: 'Blocked img-src from cdn.test',
      fingerprint: ['csp', 'img-src', 'cdn.test'],
      request: { url: 'https://shop.test/' },
    });
  });
});

describe('messages', () => {
  it.each([
    ['%s of %d, 100%%', ['one', 2], 'one of 2, 100%'],
    ['%2$s before %1$s', ['a', 'b'], 'b before a'],
    ['%(user)s left', { user: 'Ann' }, 'Ann left'],
    ['Got %s', { id: 1 }, 'Got {"id":1}'],
    ['Got %s', 'one', 'Got one'],
    ['%{user} left', { user: 'Ann' }, 'Ann left'],
    ['{} and {}', [1, null], '1 and null'],
    ['{1} after {0:N2}', [1, 2], '2 after 1'],
    ['Saved {@Order} for {User}', [{ id: 1 }, 'Ann'], 'Saved {"id":1} for Ann'],
    ['%s and %s', ['$&'], '$& and %s'],
  ])('fills %s', (template, params, message) => {
    expect(normalise({ logentry: { message: template, params } })).toMatchObject({
      message,
      messageTemplate: template,
    });
  });

  it.each([
    [{ logentry: 'plain' }, 'plain'],
    [{ message: { message: 'No %s', formatted: 'No cart' } }, 'No cart'],
    [{ message: 'No %s', params: ['cart'] }, 'No cart'],
    [{ message: { code: 7 } }, '{"code":7}'],
    [{ logentry: {}, message: '100%% sure' }, '100%% sure'],
  ])('shows %j', (payload, message) => {
    expect(normalise(payload).message).toBe(message);
  });

  it('bounds a template that repeats a long parameter', () => {
    const logentry = { message: '{0}'.repeat(2000), params: ['x'.repeat(900_000)] };
    expect(normalise({ logentry }).message).toHaveLength(8192);
  });
});

describe('stacks', () => {
  it("finds a native crash's stack on the thread that it names", () => {
    const thread = (id) => ({ id, stacktrace: { frames: [{ function: `run${id}` }] } });
    const event = normalise({ exception: [{ type: 'SIGSEGV', thread_id: '2' }], threads: [thread(1), thread(2)] });
    expect(event.exceptions).toMatchObject([{ type: 'SIGSEGV', frames: [{ function: 'run2' }] }]);
  });

  it('keeps both ends of a very deep stack', () => {
    const frames = Array.from({ length: 5000 }, (_, index) => ({ lineno: index + 1 }));
    const kept = normalise({ stacktrace: { frames } }).exceptions[0].frames;
    expect([kept.length, kept[0].line, kept.at(-1).line]).toEqual([250, 5000, 1]);
  });

  it.each([
    [
      { pre_context: [null, 'def run\n'], context_line: '  raise\r\n', post_context: ['\n', null] },
      { preContext: ['def run'], contextLine: '  raise', postContext: [''] },
    ],
    [
      { instruction_addr: 4096, symbol: '_main' },
      { address: '0x1000', function: '_main' },
    ],
    [{ raw_function: 'Cart::total()' }, { function: 'Cart::total()' }],
    [
      { lineno: '12', colno: 0, in_app: 'false' },
      { line: 12, column: undefined, inApp: false },
    ],
    [
      { filename: '', abs_path: 'package:shop/cart.dart', lineno: -2 },
      { file: 'package:shop/cart.dart', line: undefined },
    ],
    [{ vars: ['first'] }, { vars: { 0: 'first' } }],
  ])('reads the frame %j', (frame, expected) => {
    expect(frameOf(frame)).toMatchObject(expected);
  });
});
