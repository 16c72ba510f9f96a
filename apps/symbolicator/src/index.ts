import { ERRORS_TO_GROUP, ERRORS_TO_SYMBOLICATE } from '@errata/bus';
import { consume, type ServiceContext } from '@errata/service';
import { Catalogue } from './catalogue';
import { MapReader } from './map-reader';
import { startMissedMapRecovery } from './missed-maps';
import { symbolicate } from './symbolicate';

export async function startSymbolicator(context: ServiceContext): Promise<void> {
  const { runtime } = context;
  const catalogue = new Catalogue(await runtime.database());
  const toGrouper = (await runtime.bus()).fairPublisher(ERRORS_TO_GROUP);
  const maps = new MapReader(context);
  runtime.onStop(() => maps.close());
  await startMissedMapRecovery(context);

  await consume(context, ERRORS_TO_SYMBOLICATE, {
    ownerOf: ({ projectId }) => ({ projectId, counts: { events: 1 } }),
    async handle(events) {
      const symbolicated = await symbolicate(events, catalogue, maps);
      await Promise.all(symbolicated.map((event) => toGrouper.publish(event)));
    },
  });
}
