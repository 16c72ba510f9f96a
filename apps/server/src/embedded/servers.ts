import fs from 'node:fs';
import path from 'node:path';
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
  const stop = async (): Promise<void> =>
    void (await Promise.all([...supervisors.values()].map((server) => server.stop())));

  const starts = await Promise.allSettled(
    options.wanted.map(async (name) => {
      fs.mkdirSync(path.join(options.dataDir, 'run'), { recursive: true, mode: 0o700 });
      const supervisor = new Supervisor(await SPECS[name](options), options);
      supervisors.set(name, supervisor);
      await supervisor.start();
    }),
  );
  const failure = starts.find((start) => start.status === 'rejected');
  if (failure) {
    await stop();
    throw failure.reason;
  }
  return {
    urls: Object.fromEntries([...supervisors].map(([name, { url }]) => [name, url])) as Record<Name, string>,
    stop,
  };
}
