import { inspectBus, type BusAddress } from '@errata/bus';
import type { Place } from './place';
import { lastProjectId } from './record';

/** A place for each installation whose mark some stream bears, or one if none does. */
export async function surveyStreams(address: BusAddress): Promise<Place[]> {
  const { streams } = await inspectBus(address);
  const owners = new Set(streams.flatMap(({ installationId }) => installationId ?? []));
  const hosts = address.url.split(',').map((url) => new URL(url).host);

  return (owners.size > 0 ? [...owners] : [undefined]).map((owner) => ({
    name: `The queue in NATS at ${hosts.join(', ')}`,
    alternative: 'set NATS_URL to another server, or to another account on this one',
    owner,
    async recognise(tx) {
      if (streams.every(({ lastSequence }) => lastSequence === 0)) return 'unused';
      const lastId = await lastProjectId(tx);
      return streams.every(({ oldestProjectId = 1 }) => oldestProjectId <= lastId) ? 'known' : 'unknown';
    },
  }));
}
