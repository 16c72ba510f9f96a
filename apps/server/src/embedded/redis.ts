import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { findBinary } from './binaries';
import type { ServerSpec, Surroundings } from './supervisor';
import { probe } from './system';

export async function redisSpec({ dataDir, progress }: Surroundings): Promise<ServerSpec> {
  const { file, env } = await findBinary('redis-server', progress);
  const folder = path.join(dataDir, 'redis');
  const config = path.join(dataDir, 'run', 'redis.conf');
  const password = randomBytes(24).toString('hex');
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });

  return {
    name: 'redis',
    stopSignal: 'SIGTERM',
    url: (port) => `redis://:${password}@127.0.0.1:${port}`,
    isReady: async (port) => (await probe(port, `AUTH ${password}\r\nPING\r\n`)).includes('+PONG'),
    command(port) {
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
