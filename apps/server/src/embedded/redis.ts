import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { findBinary } from './binaries';
import type { Launch } from './launch';
import type { ServerSpec, Surroundings } from './supervisor';
import { probe } from './system';

export async function redisSpec({ dataDir, log, progress }: Surroundings): Promise<ServerSpec> {
  const { file, env } = await findBinary('redis-server', progress);
  const folder = path.join(dataDir, 'redis');
  const config = path.join(dataDir, 'run', 'redis.conf');
  const password = randomBytes(24).toString('hex');

  return {
    name: 'redis',
    stopSignal: 'SIGTERM',
    url: (port) => `redis://:${password}@127.0.0.1:${port}`,
    isReady: async (port) => (await probe(port, `AUTH ${password}\r\nPING\r\n`)).includes('+PONG'),
    // Redis holds nothing that cannot be rebuilt from Postgres, so there is no need to salvage any of it.
    repair(launch) {
      if (!hasFailedToLoad(launch)) return;
      const aside = `${folder}-damaged`;
      fs.rmSync(aside, { recursive: true, force: true });
      fs.renameSync(folder, aside);
      log.warn(
        { cause: launch.lastWords, movedTo: aside },
        "The embedded redis's append-only file is damaged and has been set aside; its jobs will be rebuilt",
      );
    },
    command(port) {
      fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
      // In a file, since anyone can read a command line. BullMQ needs the append-only file and no eviction.
      const lines = [
        'bind 127.0.0.1',
        `port ${port}`,
        `requirepass ${password}`,
        'appendonly yes',
        'save ""',
        'maxmemory-policy noeviction',
      ];
      fs.writeFileSync(config, lines.join('\n'), { mode: 0o600 });
      return { file, args: [config], options: { cwd: folder, env } };
    },
  };
}

/** Damage has many messages, and some makes Redis crash. Whichever it is, Redis got as far as its files. */
function hasFailedToLoad(launch: Launch): boolean {
  const wasEnded = launch.exit === 0 || launch.exit === 'SIGKILL' || launch.exit === 'SIGTERM';
  const output = launch.output();
  return (
    !wasEnded && /\b(AOF|RDB)\b|append.?(only|log)|BUG REPORT/i.test(output) && !output.includes('Ready to accept')
  );
}
