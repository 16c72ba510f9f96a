import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { plausibleTime, readTime } from './time';

const NOON = Date.UTC(2026, 2, 4, 12);

describe('readTime', () => {
  it('reads one instant from every unit and spelling', () => {
    const property = fc.property(fc.integer({ min: Date.UTC(2000, 0), max: Date.UTC(2200, 0) }), (ms) => {
      const iso = new Date(ms).toISOString();
      const inIndia = new Date(ms + 5.5 * 3_600_000).toISOString().replace('Z', '+05:30');
      const spellings = [ms / 1000, ms, ms * 1e3, ms * 1e6, String(ms / 1000), iso, iso.toLowerCase(), inIndia];
      expect(spellings.map(readTime)).toEqual(spellings.map(() => ms));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each([
    '2026-03-04T12:00:00',
    '2026-03-04 12:00:00.0000000',
    '2026-03-04T12:00:00,000+00:00',
    '2026-03-04 07:00:00 -0500',
    '2026-03-04 13:00:00 +0100 CET',
    '2026-03-04T13:00+01:00[Europe/Paris]',
    '2026-03-04 12:00:00 UTC',
    '20260304T120000Z',
    'Wed, 04 Mar 2026 12:00:00 GMT',
  ])("reads %s whatever the server's zone", (text) => {
    vi.stubEnv('TZ', 'Asia/Tokyo');
    expect(readTime(text)).toBe(NOON);
    vi.unstubAllEnvs();
  });

  it.each(['', 'soon', '2026-13-01T00:00:00Z', '04/03/2026', 0, -5, 1e300, true, null, [1]])('ignores %j', (value) => {
    expect(readTime(value)).toBeUndefined();
  });
});

describe('plausibleTime', () => {
  it('keeps last year, and replaces an unset clock and the future', () => {
    const lastYear = NOON - 365 * 86_400_000;
    const times = [lastYear, NOON + 60_000, undefined, 5000, NOON + 61_000];
    expect(times.map((time) => plausibleTime(time, NOON))).toEqual([lastYear, NOON + 60_000, NOON, NOON, NOON]);
  });
});
