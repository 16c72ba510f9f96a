import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { build } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';

const STARTER = `
  import fs from 'node:fs';
  import { lockDataFolder } from './data-folder';
  fs.linkSync = () => { throw Object.assign(new Error('not supported'), { code: 'EPERM' }); };
  process.on('message', ({ dataDir, at }) => {
    while (Date.now() < at);
    try { lockDataFolder(dataDir); process.send('locked'); } catch (error) { process.send(error.message); }
  });`;

it('goes to one of several processes that race for it, over a stale lock and without hard links', async () => {
  const parent = fs.mkdtempSync(path.join(os.tmpdir(), 'errata-test-'));
  const outfile = path.join(parent, 'starter.cjs');
  const alias = { '@errata/service': './libs/service/src/startup-error.ts' };
  const stdin = { contents: STARTER, resolveDir: import.meta.dirname };
  await build({ stdin, outfile, alias, bundle: true, platform: 'node' });
  const starters = Array.from({ length: 4 }, () => fork(outfile, { execArgv: [] }));
  onTestFinished(() => {
    for (const starter of starters) starter.kill();
    fs.rmSync(parent, { recursive: true });
  });

  for (let round = 0; round < 30; round++) {
    const dataDir = fs.mkdtempSync(path.join(parent, 'data-'));
    const stale = [undefined, '', JSON.stringify({ pid: process.pid, started: 'before the last boot' })][round % 3];
    if (stale !== undefined) fs.writeFileSync(path.join(dataDir, 'errata.lock'), stale);

    const at = Date.now() + 5;
    const answers = await Promise.all(
      starters.map(async (starter) => (starter.send({ dataDir, at }), (await once(starter, 'message'))[0])),
    );

    const inUse = expect.stringContaining(`is in use by process ${starters[answers.indexOf('locked')]?.pid};`);
    expect(answers.filter((answer) => answer !== 'locked')).toEqual([inUse, inUse, inUse]);
    expect(fs.readdirSync(dataDir)).toEqual(['errata.lock']);
  }
});
