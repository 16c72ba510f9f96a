import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { shareOut } from './event-reads';
import { nextMessage } from './folding';
import { Vault, WrongSecretKey } from './vault';

const seeded = { seed: 1, numRuns: 200 };

it('folds any minute of alerts into at most three messages, the first at once and none a minute late', () => {
  const property = fc.property(fc.array(fc.nat(60_000), { minLength: 1, maxLength: 500, size: 'max' }), (times) => {
    const messages = [];
    for (const at of times.sort((a, b) => a - b)) {
      const isWaiting = messages.length > 0 && messages.at(-1).dueAt.getTime() > at;
      if (!isWaiting) messages.push(nextMessage(null, messages.at(-1), new Date(at)));
      expect(messages.at(-1).dueAt - at).toBeLessThanOrEqual(60_000);
    }
    expect(messages[0].dueAt.getTime()).toBe(times[0]);
    expect(messages.length).toBeLessThanOrEqual(3);
  });
  fc.assert(property, { ...seeded, numRuns: 50 });
});

it('reads every event while they fit the budget, and otherwise the budget and no more', () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 1, max: 60 })),
    fc.integer({ min: 1, max: 200 }),
    (counts, budget) => {
      const shares = shareOut(
        counts.map((count, issueId) => ({ issueId, slot: 0, count })),
        budget,
      );
      const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
      expect(sum(shares.map(({ count }) => count))).toBe(Math.min(sum(counts), budget));
      expect(shares.every(({ issueId, count }) => count >= 1 && count <= counts[issueId])).toBe(true);
    },
  );
  fc.assert(property, seeded);
});

describe('a sealed destination', () => {
  const target = { type: 'webhook', url: 'https://hooks.example.com/path-secret', secret: 'signing-secret' };
  const vault = new Vault('one key');
  const row = { projectId: 1, ...vault.seal(1, target) };

  it('shows only its host', () => {
    expect(row.target).toEqual({ type: 'webhook', host: 'hooks.example.com' });
    expect(Buffer.from(row.sealed).includes('secret')).toBe(false);
    expect(vault.open(row)).toEqual(target);
  });

  it('opens with no other key, in no other project, and with no byte changed or missing', () => {
    expect(() => new Vault('another key').open(row)).toThrow(WrongSecretKey);
    expect(() => vault.open({ ...row, projectId: 2 })).toThrow(WrongSecretKey);
    for (const [at, byte] of row.sealed.entries()) {
      expect(() => vault.open({ ...row, sealed: row.sealed.with(at, byte ^ 1) })).toThrow(WrongSecretKey);
      expect(() => vault.open({ ...row, sealed: row.sealed.subarray(0, at) })).toThrow(WrongSecretKey);
    }
  });
});
