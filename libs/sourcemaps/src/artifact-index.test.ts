import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ArtifactIndex } from './artifact-index';

const indexOf = (...paths) => new ArtifactIndex(paths.map((path, at) => ({ path, dist: '', sha256: String(at) })));

it.each([
  ['https://cdn.example/js/app.js?v=2#top', '~/js/app.js.map'],
  ['https://CDN.example/js/app.js', 'https://cdn.example/js/app.js'],
  ['file:///srv/my%20shop/app.js', 'my shop/app.js'],
  ['C:\\shop\\dist\\app.js', 'dist/app.js.map'],
  ['app:///main.jsbundle', '~/main.jsbundle'],
  ['/assets/app.3f9a1c2e.js', 'app.js.map'],
])('finds the map of %s under the name %s', (script, uploaded) => {
  expect(indexOf('other.js', uploaded).find(script, undefined)?.path).toBe(uploaded);
});

it.each([
  ['another folder', '/admin/app.js', ['~/shop/app.js']],
  ['another host', 'https://a.example/app.js', ['https://b.example/app.js']],
  ["a dependency's file of the same name", '/srv/node_modules/pg/index.js', ['index.js']],
  ['two that fit equally well', 'app.js', ['a/app.js', 'b/app.js']],
])('prefers no map to a wrong one: %s', (_case, script, uploaded) => {
  expect(indexOf(...uploaded).find(script, undefined)).toBeUndefined();
});

it('prefers the longest match, and of two for one script the later', () => {
  expect(indexOf('app.js', 'js/app.js', '~/js/app.js.map').find('/static/js/app.js', undefined)?.sha256).toBe('2');
});

it('offers the three names most like a missing one, even among thousands', () => {
  const chunks = Array.from({ length: 3000 }, (_, at) => `~/assets/chunk-${at}.js`);
  const index = indexOf('~/old/checkout-Bx7.js', ...chunks, '~/assets/checkout-Qz1.js', '~/assets/vendor.js');

  const nearest = index.nearest('https://shop.example/assets/checkout-Bx7.js');

  expect(nearest).toEqual(['~/old/checkout-Bx7.js', '~/assets/checkout-Qz1.js', expect.any(String)]);
});

it('answers for any path', () => {
  const path = fc.oneof(fc.webUrl({ withQueryParameters: true }), fc.string({ unit: 'binary' }));
  fc.assert(
    fc.property(fc.array(path, { minLength: 1 }), path, (uploaded, script) => {
      const index = indexOf(...uploaded);
      expect([...uploaded, undefined]).toContain(index.find(script, undefined)?.path);
      expect(uploaded).toEqual(expect.arrayContaining(index.nearest(script)));
    }),
    { seed: 1 },
  );
});
