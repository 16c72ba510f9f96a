import { expect, it } from 'vitest';
import { BATCH_BYTES, cutIntoBatches } from './batches';
import { RefusedBatches } from './refused-batches';

const origin = { service: 'api', environment: 'production' };
const log = (n, message = 'Paid') => ({ ...origin, time: 1780311600e6 + n, level: 'info', message, attributes: { n } });
const logs = Array.from({ length: 5000 }, (_, n) => log(n, n % 100 === 0 ? '語'.repeat(9000) : undefined));

it('cuts entries into full batches of bounded size, in order', () => {
  const span = { ...origin, traceId: 't', spanId: 's', name: 'GET', start: 1, end: 2, attributes: {}, events: [] };
  const batches = cutIntoBatches(7, { logs, spans: [span] });
  const sizes = batches.map((batch) => Buffer.byteLength(JSON.stringify(batch)));

  expect(batches.flatMap((batch) => [...batch.logs, ...batch.spans])).toEqual([...logs, span]);
  expect(new Set(batches.map(({ id }) => id)).size).toBe(batches.length);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(BATCH_BYTES);
  expect(Math.min(...sizes.slice(0, -1))).toBeGreaterThan(BATCH_BYTES / 2);
});

it('gives a refused batch its old id once, and no other batch', () => {
  const refused = new RefusedBatches();
  const idsOf = (projectId, logs) =>
    cutIntoBatches(projectId, { logs, spans: [] }).map((batch) => refused.recognise(batch).id);
  const first = cutIntoBatches(7, { logs, spans: [] });
  const ids = first.map(({ id }) => id);
  refused.remember(first);

  expect(ids).not.toContain(idsOf(8, logs)[0]);
  expect(ids).not.toContain(idsOf(7, logs.with(1, log(1, 'Sold')))[0]);
  refused.remember(first);
  expect(idsOf(7, logs)).toEqual(ids);
  expect(idsOf(7, logs).filter((id) => ids.includes(id))).toEqual([]);
});
