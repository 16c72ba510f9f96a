import fs from 'node:fs';
import path from 'node:path';
import { StartupError } from '@errata/service';
import { fullDiskError, hasNoRoom, isOutOfSpace, watchDisk } from './disk';
import { natsSpec } from './nats';
import { postgresSpec } from './postgres';
import { redisSpec } from './redis';
import { Supervisor, type Surroundings } from './supervisor';

const SPECS = { databaseUrl: postgresSpec, redisUrl: redisSpec, natsUrl: natsSpec };

type UrlName = keyof typeof SPECS;

export interface EmbeddedServers<Name extends UrlName = UrlName> {
  urls: Record<Name, string>;
  stop: () => Promise<void>;
}

/** Each listens on a free loopback port, behind a generated password, with its data under the data folder. */
export async function startEmbeddedServers<Name extends UrlName>(
  options: Surroundings & { wanted: Name[] },
): Promise<EmbeddedServers<Name>> {
  const supervisors = new Map<Name, Supervisor>();
  const { dataDir, wanted, log } = options;
  const stopAll = async (): Promise<void> =>
    void (await Promise.all([...supervisors.values()].map((server) => server.stop())));
  if (wanted.length > 0 && hasNoRoom(dataDir)) throw fullDiskError(dataDir);

  const starts = await Promise.allSettled(
    wanted.map(async (name) => {
      fs.mkdirSync(path.join(dataDir, 'run'), { recursive: true, mode: 0o700 });
      const supervisor = new Supervisor(await SPECS[name](options), options);
      supervisors.set(name, supervisor);
      await supervisor.start();
    }),
  );
  const failure = starts.find((start) => start.status === 'rejected');
  if (failure) {
    await stopAll();
    // Whatever is not yet put in words comes from a write to the data folder.
    const isUnexplained = !(failure.reason instanceof StartupError);
    throw isUnexplained && isOutOfSpace(failure.reason) ? fullDiskError(dataDir) : failure.reason;
  }
  const stopWatching = wanted.length > 0 ? watchDisk(dataDir, log) : undefined;
  return {
    urls: Object.fromEntries([...supervisors].map(([name, { url }]) => [name, url])) as Record<Name, string>,
    stop() {
      stopWatching?.();
      return stopAll();
    },
  };
}
