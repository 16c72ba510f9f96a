import { ERRORS_TO_GROUP, ERRORS_TO_SYMBOLICATE } from '@errata/bus';
import { planRepairs, readMapsRevisions } from '@errata/db';
import { startRegroupings } from '@errata/regrouping';
import { consume, type ServiceContext } from '@errata/service';
import { Catalogue } from './catalogue';
import { MapReader } from './map-reader';
import { startMissedMapRecovery } from './missed-maps';
import { symbolicate } from './symbolicate';

export async function startSymbolicator(context: ServiceContext): Promise<void> {
  const { runtime } = context;
  const [db, bus] = [await runtime.database(), await runtime.bus()];
  const catalogue = new Catalogue(db);
  const toGrouper = bus.fairPublisher(ERRORS_TO_GROUP);
  const maps = new MapReader(context);
  runtime.onStop(() => maps.close());
  await startMissedMapRecovery(context);

  await consume(context, ERRORS_TO_SYMBOLICATE, {
    ownerOf: ({ projectId }) => ({ projectId, counts: { events: 1 } }),
    async handle(events) {
      const revisions = await readMapsRevisions(db, events);
      const symbolicated = await symbolicate(events, catalogue, maps);
      for (const event of symbolicated) event.mapsRevision = revisions.get(event.projectId);
      await Promise.all(symbolicated.map((event) => toGrouper.publish(event)));
    },
  });

  const repairLateMaps = await startRegroupings(context, {
    queue: 'late-maps',
    causes: ['maps'],
    plan: () => planRepairs(db),
    restore: (events) => symbolicate(events, catalogue, maps),
  });
  bus.listen('projects-changed', repairLateMaps);
}
