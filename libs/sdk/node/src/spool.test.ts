import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { initWithSink, startSink } from './fixtures/sink';
import { captureMessage, close, flush, init, logger, metrics } from './index';

const PATIENTLY = { timeout: 20_000 };
let spoolDirectory;
beforeEach(() => void (spoolDirectory = fs.mkdtempSync(path.join(os.tmpdir(), 'errata-spool-'))));
afterEach(() => close().then(() => fs.rmSync(spoolDirectory, { recursive: true })));

const files = () =>
  fs
    .readdirSync(spoolDirectory, { recursive: true })
    .filter((name) => name.endsWith('.json'))
    .map((name) => path.join(spoolDirectory, name));

async function startOutage(options = {}) {
  const sink = await startSink();
  sink.status = 503;
  init({ dsn: sink.dsn, spoolDirectory, ...options });
  const restart = () => {
    sink.status = 200;
    init({ dsn: sink.dsn, spoolDirectory, ...options });
    return sink.received();
  };
  return { sink, restart };
}

it('moves what cannot be sent from memory to private files, and sends the very same later', async () => {
  const { sink } = await startOutage();
  logger.info('Waits');
  expect(await flush(20_000)).toBe(false);
  await expect.poll(() => metrics().bufferedBytes, PATIENTLY).toBe(0);
  const [file] = files();
  expect([file, path.dirname(file)].map((name) => fs.statSync(name).mode & 0o777)).toEqual([0o600, 0o700]);
  const spooled = JSON.parse(fs.readFileSync(file, 'utf8'));

  sink.status = 200;
  await expect.poll(files, PATIENTLY).toEqual([]);
  expect(sink.batches).toEqual([spooled]);
});

it("leaves another DSN's batches alone", async () => {
  const { restart } = await startOutage();
  logger.info('For the first');
  await close();
  const other = await initWithSink({ spoolDirectory });
  expect((await other.received()).logs).toEqual([]);
  await close();
  expect((await restart()).logs).toMatchObject([{ message: 'For the first' }]);
});

it('counts a torn file, and sends its neighbours', async () => {
  const { restart, sink } = await startOutage();
  logger.info('Torn');
  logger.info('Torn too');
  captureMessage('Whole');
  await close();
  fs.truncateSync(
    files().find((file) => file.includes('-logs-')),
    50,
  );

  expect(await restart()).toMatchObject({ events: [{ message: 'Whole' }], logs: [] });
  expect((await sink.received()).losses).toEqual([{ signal: 'logs', reason: 'unreadable', count: 2 }]);
  expect(files()).toEqual([]);
});

it('stays within its size by shedding logs, and reports them after a restart', async () => {
  const { restart } = await startOutage({ maxSpoolBytes: 300_000 });
  captureMessage('The oldest of all');
  for (let n = 0; n < 10_000; n++) logger.info('One of many', { n });
  await close();
  expect(files().reduce((sum, file) => sum + fs.statSync(file).size, 0)).toBeLessThan(300_000);

  const { events, logs, losses } = await restart();
  expect(events).toHaveLength(1);
  expect(logs.length).toBeGreaterThan(0);
  expect(logs.length + losses.reduce((sum, { count }) => sum + count, 0)).toBe(10_000);
});

it('keeps batches in memory if the directory cannot be written', async () => {
  const file = path.join(spoolDirectory, 'a file');
  fs.writeFileSync(file, '');
  const { sink } = await startOutage({ spoolDirectory: file });
  logger.info('Waits');
  expect(await flush(20_000)).toBe(false);
  sink.status = 200;
  await expect.poll(() => sink.all('logs'), PATIENTLY).toHaveLength(1);
});
