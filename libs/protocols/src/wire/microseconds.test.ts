import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seeded } from '../fixtures/entries';
import { readMicroseconds } from './microseconds';

it('reads one instant alike in every spelling', () => {
  const instants = fc.integer({ min: Date.UTC(2002, 0) * 1000, max: Date.UTC(2037, 0) * 1000 });
  fc.assert(
    fc.property(instants, (time) => {
      const at = (hours) => new Date(Math.floor(time / 1000) + hours * 3_600_000).toISOString().slice(0, -1);
      const micro = String(time % 1000).padStart(3, '0');
      const spellings = [
        ...['Z', 'z', '+00:00', '', '999Z', ' UTC'].map((end) => at(0) + micro + end),
        `${at(5.5)}${micro}+05:30`,
        `${at(-8)}${micro}-0800`,
        ` ${at(0).replace('T', ' ').replace('.', ',')}${micro} `,
        time,
        time / 1e6,
        time / 1e3,
        String(time),
        `${time}999`,
      ];
      expect(spellings.map(readMicroseconds)).toEqual(spellings.map(() => time));
    }),
    seeded(),
  );
});

it.each([
  ['2026-06-01T12:00:07Z', 7_000_000],
  ['2026-06-01T12:00:07.5Z', 7_500_000],
  ['2026-06-01T12:00Z', 0],
  ['Mon, 01 Jun 2026 12:00:07 GMT', 7_000_000],
])('reads %s', (text, sinceNoon) => {
  expect(readMicroseconds(text)).toBe(Date.UTC(2026, 5, 1, 12) * 1000 + sinceNoon);
});

it.each(['', 'yesterday', '2026-13-01T12:00:00Z', '2026-06-01T12:00:7xZ', '2026-06-01T12:00:07.1xZ', '0', 0, -1, null])(
  'gives nothing for %j',
  (value) => expect(readMicroseconds(value)).toBeUndefined(),
);
