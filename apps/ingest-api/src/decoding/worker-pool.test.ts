import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { WorkerPool } from './worker-pool';

/** Waits for as long as a job's gate is shut, and answers with its thread. */
const PROGRAM = `
  import { parentPort, threadId } from 'node:worker_threads';
  parentPort.on('message', ({ job }) => {
    if (job.gate) Atomics.wait(job.gate, 0, 0);
    if (job.fails) throw new Error('broken');
    parentPort.postMessage({ kind: 'prepared', threadId });
  });`;

let pool;
beforeEach(() => void (pool = new WorkerPool(new URL(`data:text/javascript,${encodeURIComponent(PROGRAM)}`), 2)));
afterEach(() => (vi.useRealTimers(), pool.stop()));

const run = (projectId, fields) => pool.run({ job: { arrival: { projectId }, body: new Uint8Array(1), ...fields } });
const newGate = () => new Int32Array(new SharedArrayBuffer(4));
const open = (gate) => (Atomics.store(gate, 0, 1), Atomics.notify(gate, 0));

it('gives a project one thread however much it has waiting, so that another is served meanwhile', async () => {
  const gate = newGate();
  const flood = Array.from({ length: 50 }, () => run(1, { gate }));
  const other = await run(2);
  open(gate);

  expect((await flood[0]).threadId).not.toBe(other.threadId);
  expect(await Promise.all(flood)).toMatchObject(Array(50).fill({ kind: 'prepared' }));
});

it('lets projects take turns when there are more of them than threads', async () => {
  const [stuck, gate, order] = [newGate(), newGate(), []];
  const hog = run(1, { gate: stuck });
  const jobs = [2, 2, 2, 3, 3, 4].map((projectId) => run(projectId, { gate }).then(() => order.push(projectId)));
  open(gate);
  await Promise.all(jobs);
  open(stuck);
  await hog;

  expect(order).toEqual([2, 3, 4, 2, 3, 2]);
});

it('replaces a thread that breaks', async () => {
  expect(await Promise.all([run(1, { fails: true }), run(1)])).toMatchObject([
    { kind: 'failed' },
    { kind: 'prepared' },
  ]);
});

it('has no thread before its first job, or a while after its last', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const sizes = [pool.size];
  await run(1);
  sizes.push(pool.size);
  vi.advanceTimersByTime(60_000);
  expect([...sizes, pool.size]).toEqual([0, 1, 0]);
});
