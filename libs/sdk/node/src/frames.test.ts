import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseStack } from './frames';

it.each([
  ['Cart.total (/srv/cart.js:8:3)', { function: 'Cart.total', file: '/srv/cart.js', line: 8, column: 3, inApp: true }],
  ['async file:///srv/my%20shop/a.mjs:1:2', { file: '/srv/my shop/a.mjs', line: 1, column: 2, inApp: true }],
  ['new Cart (C:\\shop (old)\\cart.js:8:3)', { function: 'Cart', file: 'C:\\shop (old)\\cart.js', inApp: true }],
  ['/srv/app/(shop)/page.js:8:3', { file: '/srv/app/(shop)/page.js', line: 8 }],
  ['Layer.handle [as run] (/srv/node_modules/express/a.js:1:1)', { function: 'Layer.handle', inApp: false }],
  ['run (node:internal/main:1:1)', { file: 'node:internal/main', inApp: false }],
  ['Array.map (<anonymous>)', { function: 'Array.map', inApp: false }],
  ['async Promise.all (index 0)', { function: 'Promise.all', inApp: false }],
])('reads "at %s"', (call, frame) => {
  expect(parseStack(`Error\r\n    at ${call}\r\n`)).toMatchObject([frame]);
});

it('stops at the stack of a cause', () => {
  expect(parseStack('Error\n    at /a.js:1:1\nCaused by: Error\n    at /b.js:1:1')).toMatchObject([{ file: '/a.js' }]);
});

it('takes any line', () => {
  const part = fc.oneof(fc.constantFrom(' (', ')', ':1', 'file:', 'file://%', 'eval at ', 'async '), fc.string());
  const property = fc.property(fc.array(part), (parts) => parseStack(`    at ${parts.join('')}`).length === 1);
  fc.assert(property, { seed: 8 });
});
