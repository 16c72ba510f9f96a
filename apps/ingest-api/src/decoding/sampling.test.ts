import { expect, it } from 'vitest';
import { isSampled } from './sampling';

const sample = (logs, shares) => logs.filter((log) => isSampled(log, shares));
const traces = Array.from({ length: 4000 }, (_, n) => `request-${n}`);
const keptTraces = (level, shares) =>
  sample(
    traces.map((traceId) => ({ level, traceId })),
    shares,
  ).map(({ traceId }) => traceId);

it('keeps about the given share, with or without traces', () => {
  const untraced = sample(Array(40_000).fill({ level: 'info' }), { info: 0.25 });

  expect(keptTraces('info', { info: 0.25 }).length / 4000).toBeCloseTo(0.25, 1);
  expect(untraced.length / 40_000).toBeCloseTo(0.25, 1);
});

it('keeps the same traces every time, and keeps whole those that keep their rarest level', () => {
  const shares = { debug: 0.1, info: 0.5 };
  const withInfo = new Set(keptTraces('info', shares));

  expect(keptTraces('info', shares)).toEqual([...withInfo]);
  expect(keptTraces('debug', shares).filter((traceId) => !withInfo.has(traceId))).toEqual([]);
});

it('never drops errors, nor a level that is not named', () => {
  const logs = ['debug', 'info', 'warning', 'error', 'fatal'].map((level) => ({ level }));
  expect(sample(logs, { debug: 0, warning: 0, error: 0, fatal: 0 })).toEqual([logs[1], logs[3], logs[4]]);
});
