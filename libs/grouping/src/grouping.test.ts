import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { explainGrouping, fingerprint, similarityFeatures } from './index';

const frame = (name, file, more = {}) => ({ function: name, file, inApp: true, ...more });
const method = (module, name, more = {}) => ({ module, function: name, inApp: true, ...more });
const event = (fields) => ({ platform: 'node', level: 'error', tags: {}, exceptions: [], ...fields });
const error = (frames, more = {}) => ({ type: 'Error', value: 'Failed', frames, ...more });
const thrown = (platform, ...frames) => event({ platform, exceptions: [error(frames)] });
const script = (...frames) => thrown('javascript', ...frames);
const chain = (...exceptions) => event({ exceptions });
const hashOf = (it) => fingerprint(it).hash;

const pay = frame('pay', '/srv/pay.js');
const ship = frame('ship', '/srv/ship.js');
const library = (name) => frame(name, '/srv/node_modules/kit/index.js', { inApp: false });
const bothAre = (make, first, second) => [make(first), make(second)];
const named = (platform, file) => (name) => thrown(platform, frame(name, file));
const inFile = (file) => script(frame('pay', file));
const group = (...members) =>
  chain(
    error([frame('all', '/srv/all.js')], { type: 'AggregateError', mechanism: { id: 0, isGroup: true } }),
    ...members.map((member, index) => ({ ...member, mechanism: { id: index + 1, parentId: 0 } })),
  );

// Model-labelled. These cover the platforms and the oddities that the recorded programs do not.
describe('one bug stays one issue despite', () => {
  it.each(
    Object.entries({
      "webpack's hash and the host": bothAre(
        inFile,
        'https://a.example/js/app.3f9a1c2e.js?v=1',
        'http://b.example/js/app.77b0de41.js',
      ),
      "Vite's hash": bothAre(inFile, '/assets/index-BxK3_9aZ.js', '/assets/index-D-q1mPzt.js'),
      "a chunk's number": bothAre(
        inFile,
        '/_next/chunks/412-3f9a1c2e77b0de41.js',
        '/_next/chunks/98-77b0de413f9a1c2e.js',
      ),
      'the page that holds an inline script': bothAre(inFile, 'https://a.example/orders/7', 'https://a.example/cart'),
      "the build machine's folder in a source map": bothAre(
        inFile,
        '../../ci/build-7/src/pay.ts',
        'webpack:///./src/pay.ts',
      ),
      'Windows and Linux deploy folders': [
        script(frame('pay', 'C:\\apps\\shop\\lib\\pay.js'), frame('main', 'C:\\apps\\shop\\main.js')),
        script(frame('pay', 'file:///srv/v2/lib/pay.js'), frame('main', 'file:///srv/v2/main.js')),
      ],
      "each browser's name for a method": bothAre(
        named('javascript', 'a.js'),
        'async Cart.pay [as submit]',
        'Cart.prototype.pay',
      ),
      'async and framework frames': [
        script(pay, library('next'), frame('Generator.next', '<anonymous>'), frame('fulfilled', '/srv/pay.js'), ship),
        script(pay, ship, frame('processTicksAndRejections', 'node:internal/process/task_queues')),
      ],
      'minified names, where there is no source map': bothAre(
        (name) => chain(error([frame(name, '/app.js', { column: 9000 })], { value: `${name} is not a function` })),
        'Xt',
        'e',
      ),
      'a formatter': bothAre(
        (contextLine) => script({ ...pay, contextLine }),
        '  throw fail( "x" );',
        "throw fail('x')",
      ),
      "Spring's proxies": [
        thrown('java', method('shop.Pay', 'run'), method('shop.Pay$$SpringCGLIB$$0', 'run')),
        thrown('java', method('shop.Pay', 'run')),
      ],
      "Kotlin's lambdas": bothAre((n) => thrown('java', method(`shop.Pay$run$${n}`, `invoke$lambda-${n}`)), 1, 4),
      ".NET's closures": bothAre(
        (n) => thrown('csharp', method(`Shop.Pay+<>c__DisplayClass${n}_0`, `<Run>b__${n}`)),
        2,
        11,
      ),
      'C++ template arguments and lambdas': bothAre(
        named('native'),
        'shop::Cart<int, std::less<int> >::each<<lambda_5db80dab> >(int) const',
        'shop::Cart<T>::each<T>',
      ),
      "Rust's hashes": bothAre(named('native'), 'shop::pay::h0123456789abcdef', 'shop::pay::hfedcba9876543210'),
      "Swift's closures": bothAre(named('cocoa'), 'closure #1 in Cart.pay()', 'closure #3 in Cart.pay()'),
      "Objective-C's blocks": bothAre(
        named('cocoa'),
        '__24-[Cart pay]_block_invoke_2',
        '__24-[Cart pay]_block_invoke.71',
      ),
      "PHP's closures": bothAre(
        named('php', 'a.php'),
        'Cart::{closure:Cart::pay():12}',
        'Cart::{closure:Cart::pay():40}',
      ),
      "PHP's anonymous classes": bothAre(
        named('php', 'a.php'),
        'class@anonymous /a/x.php0x71::run',
        'class@anonymous /b/x.php:3$0::run',
      ),
      "Ruby's versions": bothAre(named('ruby', 'a.rb'), 'block (2 levels) in Shop::Cart#pay', 'block in pay'),
      "a group's wrapper": [group(error([pay]), error([pay])), chain(error([pay]))],
      'a second trace in the same text': [
        chain(error([pay]), error([ship], { mechanism: { source: 'separate' } })),
        chain(error([pay])),
      ],
      'the helper that sent a message': bothAre(
        (it) => event({ message: 'Slow', exceptions: [{ frames: [it] }] }),
        pay,
        ship,
      ),
      'a fingerprint that only asks for the default': [{ ...script(pay), fingerprint: ['{{default}}'] }, script(pay)],
      'different stacks under one custom fingerprint': bothAre(
        (it) => ({ ...script(it), fingerprint: ['db'] }),
        pay,
        ship,
      ),
    }),
  )('%s', (_name, [first, second]) => {
    expect(hashOf(first)).toBe(hashOf(second));
  });
});

describe('two bugs stay two issues when they differ in', () => {
  it.each(
    Object.entries({
      'the caller of a shared helper': [
        script(frame('assert', '/srv/a.js'), pay),
        script(frame('assert', '/srv/a.js'), ship),
      ],
      'a file name that only looks like a hash': bothAre(inFile, '/js/use-checkout.js', '/js/use-shipping.js'),
      'the folder of a route': bothAre(inFile, '/srv/app/orders/route.ts', '/srv/app/users/route.ts'),
      'the folder of an index file': bothAre(inFile, '/srv/src/orders/index.js', '/srv/src/users/index.js'),
      'the argument on the line after a throw': bothAre(
        (next) => script({ ...pay, contextLine: 'throw new Error(', postContext: [next] }),
        "'no card',",
        "'no address',",
      ),
      'the message, where all frames are a library’s': bothAre(
        (value) => chain(error([library('query')], { value })),
        'No table',
        'Deadlock',
      ),
      'the message, where names are minified': bothAre(
        (value) => chain(error([frame('e', '/app.js', { column: 9000 })], { value })),
        'No card',
        'No address',
      ),
      "the type's package": bothAre(
        (module) => event({ platform: 'java', exceptions: [error([pay], { module })] }),
        'shop',
        'bank',
      ),
      'a C++ operator': bothAre(named('native'), 'Money::operator<(Money)', 'Money::operator<<(int)'),
      "a group's members": [group(error([pay])), group(error([pay]), error([ship]))],
      'the text behind a template of placeholders': bothAre(
        (message) => event({ message, messageTemplate: '%s: {}' }),
        'a: b',
        'c: d',
      ),
      'a part added to the default': bothAre(
        (region) => ({ ...script(pay), tags: { region }, fingerprint: ['{{ default }}', '{{ tags.region }}'] }),
        'eu',
        'us',
      ),
      'the stack, under a part added to the default': bothAre(
        (it) => ({ ...script(it), fingerprint: ['{{ default }}', 'x'] }),
        pay,
        ship,
      ),
      'where the parts of a fingerprint are split': bothAre(
        (parts) => event({ fingerprint: parts }),
        ['ab', 'c'],
        ['a', 'bc'],
      ),
      'which frames a rule marked as the application’s': [script(pay, ship), script({ ...pay, inApp: false }, ship)],
    }),
  )('%s', (_name, [first, second]) => {
    expect(hashOf(first)).not.toBe(hashOf(second));
  });
});

it.each([
  ['custom', { ...script(pay), fingerprint: ['db'] }],
  ['stack', script(pay)],
  ['exception', chain(error([]))],
  ['message', event({ message: 'Slow' })],
  ['place', event({ transaction: 'GET /cart' })],
])('names the basis %s', (basis, it) => {
  expect(explainGrouping(it).basis).toBe(basis);
});

it('lists the traits by which similar issues overlap', () => {
  const it = chain(error([pay, library('next')], { type: 'RangeError', value: 'Order 12 too large' }));
  expect(similarityFeatures({ ...it, fingerprint: ['db'] })).toEqual([
    'type:RangeError',
    'frame:pay (pay.js)',
    'word:order',
    'word:too',
    'word:large',
  ]);
});

it('explains any event: equal hashes have equal used parts, and every ignored part has a reason', () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  const text = maybe(
    fc.string({ unit: fc.constantFrom(...'a1/\\.:$<>()[] ', '.js', 'http://', 'RecursionError'), maxLength: 5 }),
  );
  const frames = fc.array(
    fc.record({ file: text, module: text, function: text, contextLine: text, inApp: fc.boolean() }),
    { maxLength: 4 },
  );
  const mechanism = maybe(fc.record({ id: maybe(fc.nat(3)), parentId: maybe(fc.nat(3)), isGroup: fc.boolean() }));
  const events = fc.record({
    platform: fc.constantFrom('node', 'java', 'go', 'native', 'php', 'ruby', 'csharp', 'other'),
    message: text,
    exceptions: fc.array(fc.record({ type: text, value: text, frames, mechanism }), { maxLength: 4 }),
  });
  const partsByHash = new Map();
  fc.assert(
    fc.property(events, (fields) => {
      const { version, hash, components } = explainGrouping(event(fields));
      const parts = components.filter(({ used }) => used).map(({ kind, text }) => [kind, text]);
      expect(fingerprint(event(fields))).toEqual({ version, hash });
      expect(partsByHash.get(hash) ?? parts).toEqual(parts);
      partsByHash.set(hash, parts);
      expect(components.filter(({ used, reason }) => !used && !reason)).toEqual([]);
    }),
    { seed: 5, numRuns: 500 },
  );
});

it('keeps version 1 free of code from elsewhere, so that no refactoring can split stored issues', () => {
  const folder = path.join(import.meta.dirname, 'v1');
  const outside = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) =>
      [...readFileSync(path.join(folder, file), 'utf8').matchAll(/^import (?!type )[^;]*'(.+)';/gm)]
        .map(([, name]) => name)
        .filter((name) => !name.startsWith('.') || path.join(path.dirname(file), name).startsWith('..')),
    );
  expect(outside).toEqual(['node:crypto']);
});
