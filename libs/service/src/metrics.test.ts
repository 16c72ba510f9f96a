import { describe, expect, it } from 'vitest';
import { mayReadMetrics, mayReadProblems } from './metrics';

const from = (remoteAddress, headers = {}) => ({ socket: { remoteAddress }, headers });
const LOCAL = from('127.0.0.1');

describe("the all-in-one server's metrics", () => {
  it.each([
    [LOCAL, {}],
    [from('::1'), {}],
    [from('::ffff:127.0.0.1'), { publicUrl: 'http://localhost:8080' }],
    [from('192.0.2.1', { authorization: 'bearer s3cret' }), { metricsToken: 's3cret' }],
  ])('are open to %j with %j', (request, settings) => {
    expect(mayReadMetrics(request, settings, true)).toBe(true);
  });

  it.each([
    [from('192.0.2.1'), {}],
    [from('127.0.0.1', { 'x-forwarded-for': '127.0.0.1' }), {}],
    [from('127.0.0.1', { forwarded: 'for=192.0.2.1' }), {}],
    // A proxy need not add any header.
    [LOCAL, { publicUrl: 'https://errors.example.com' }],
    [LOCAL, { metricsToken: 's3cret' }],
    [from('127.0.0.1', { authorization: 'Bearer other' }), { metricsToken: 's3cret' }],
  ])('are closed to %j with %j', (request, settings) => {
    expect(mayReadMetrics(request, settings, true)).toBe(false);
  });
});

it("leaves a single service's metrics open, unless there is a token", () => {
  expect(mayReadMetrics(from('192.0.2.1'), { publicUrl: 'https://errors.example.com' }, false)).toBe(true);
  expect(mayReadMetrics(from('192.0.2.1'), { metricsToken: 's3cret' }, false)).toBe(false);
});

it("keeps the causes in a single service's /readyz from whoever comes through a proxy", () => {
  expect(mayReadProblems(from('192.0.2.1'), {}, false)).toBe(true);
  expect(mayReadProblems(from('192.0.2.1', { 'x-forwarded-for': '192.0.2.2' }), {}, false)).toBe(false);
});
