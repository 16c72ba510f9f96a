import vm from 'node:vm';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { clean } from './clean';
import { createScrubber } from './scrubber';

const scrubber = createScrubber({});
const sent = (value) => JSON.parse(JSON.stringify(clean({ value }, scrubber))).value;

it.each([
  ['a small big integer', 12n, 12],
  ['a large big integer', 2n ** 64n, '18446744073709551616'],
  ['numbers that JSON lacks', [NaN, -Infinity], ['NaN', '-Infinity']],
  ['a function', function pay() {}, '[Function pay]'],
  ['a symbol', Symbol('s'), 'Symbol(s)'],
  ['dates', [new Date(0), new Date(NaN)], ['1970-01-01T00:00:00.000Z', null]],
  ['a map', new Map([['password', 'a']]), { password: '[Filtered]' }],
  ['a set', new Set([1]), [1]],
  ['a buffer', Buffer.alloc(9), '[9 bytes]'],
  ['a pattern', /a/g, '/a/g'],
  ['a URL', new URL('https://a:b@example.com/'), 'https://a:[Filtered]@example.com/'],
  ['a quoted secret', 'set password="a b" now', 'set password=[Filtered] now'],
  [
    'a getter that throws',
    Object.defineProperty({ ok: 1 }, 'bad', { enumerable: true, get: () => JSON.parse('{') }),
    { ok: 1, bad: '[Unreadable]' },
  ],
  ['a toJSON that throws', [{ toJSON: () => JSON.parse('{') }, 1], ['[Unreadable]', 1]],
])('makes JSON of %s', (_what, value, expected) => {
  expect(sent(value)).toEqual(expected);
});

it('marks a cycle, but not an object that merely comes twice', () => {
  const twice = { n: 1 };
  const value = { first: twice, second: twice };
  expect(sent(Object.assign(value, { self: value }))).toEqual({ first: twice, second: twice, self: '[Circular]' });
});

it('serialises errors of any realm with their causes', () => {
  const error = vm.runInNewContext('new TypeError("outer", { cause: new Error("token=abc") })');
  expect(sent(error)).toMatchObject({
    type: 'TypeError',
    message: 'outer',
    stack: expect.stringContaining('    at '),
    cause: { type: 'Error', message: 'token=[Filtered]', stack: expect.not.stringContaining('abc') },
  });
});

it('gives up on objects that are shared many times over', () => {
  let value = [];
  for (let level = 0; level < 7; level++) value = Array(100).fill(value);
  expect(JSON.stringify(sent(value)).length).toBeLessThan(500_000);
});

it('filters a secret that lies across the length limit', () => {
  expect(sent(`${'a '.repeat(4085)}postgres://shop:hunter2hunter2@db`)).not.toContain('hunt');
});

it('gives JSON for anything, and changes nothing the second time', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    maxDepth: 4,
  });
  fc.assert(
    fc.property(anything, (value) => void expect(sent(sent(value))).toEqual(sent(value))),
    { seed: 8, numRuns: 300 },
  );
});
