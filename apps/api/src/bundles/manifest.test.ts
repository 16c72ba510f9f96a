import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readManifest, resolveUrl } from './manifest';

it.each([
  ['~/js/app.js', 'app.js.map', '~/js/app.js.map'],
  ['~/js/app.js', '~/maps/app.map', '~/maps/app.map'],
  ['app:///js/app.js', '../my%20app.map', 'app:///my app.map'],
  ['/srv/app.js', 'app.js.map', '/srv/app.js.map'],
  ['https://a.example/app.js?v=1', 'https://b.example/app.map', 'https://b.example/app.map'],
])('leads from %s by %s to %s', (script, reference, map) => {
  expect(resolveUrl(script, reference)).toBe(resolveUrl(map));
});

it('reads whatever a manifest says of a file into names that can be stored and resolved', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('\0', '\ud800', 'http://[', '//'));
  const value = fc.oneof(text, fc.jsonValue({ maxDepth: 1 }));
  const file = fc.record({ url: value, type: value, headers: fc.record({ Sourcemap: value, 'debug-id': value }) });
  fc.assert(
    fc.property(fc.dictionary(text, fc.oneof(file, value)), (files) => {
      for (const { url, mapReference } of readManifest(Buffer.from(JSON.stringify({ files })))) {
        expect(url.isWellFormed() && !url.includes('\0')).toBe(true);
        expect(resolveUrl(url, mapReference)).toBeTypeOf('string');
      }
    }),
    { seed: 1 },
  );
});
