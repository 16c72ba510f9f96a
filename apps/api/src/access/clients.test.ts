import { expect, it } from 'vitest';
import { networkOf } from './clients';

it('takes the spellings of an address, and the addresses of one /64, for one network', () => {
  const networks = [
    ['192.0.2.7', '192.0.2.7:51234', '::ffff:192.0.2.7', '::FFFF:192.0.2.7'],
    ['192.0.2.8'],
    ['2001:db8::1', '2001:0DB8:0:0:ffff::', '[2001:db8::2]:443', '[2001:db8::3]', '2001:db8:0:0:1:2:3:4'],
    ['2001:db8:0:1::1', '2001:db8::1:2:3:4:5'],
    ['::1', '::', '::1%a:b:c:d:e:f:0:1:2'],
    ['unknown'],
  ].map((spellings) => [...new Set(spellings.map(networkOf))]);

  expect(networks).toEqual([
    ['192.0.2.7'],
    ['192.0.2.8'],
    ['2001:db8:0:0'],
    ['2001:db8:0:1'],
    ['0:0:0:0'],
    ['unknown'],
  ]);
});
