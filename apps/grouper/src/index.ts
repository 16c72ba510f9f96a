import { ERRORS_TO_GROUP, OUTCOME_REPORTS } from '@errata/bus';
import { recordEvents, recordOutcomeReports } from '@errata/db';
import { fingerprint } from '@errata/grouping';
import { consume, type ServiceContext } from '@errata/service';

export async function startGrouper(context: ServiceContext): Promise<void> {
  const db = await context.runtime.database();
  const bus = await context.runtime.bus();

  await consume(context, ERRORS_TO_GROUP, {
    ownerOf: ({ projectId }) => ({ projectId, counts: { events: 1 } }),
    async handle(events) {
      const grouped = events.map((event) => ({ event, fingerprint: fingerprint(event) }));
      const { notices } = await recordEvents(db, grouped);
      if (notices > 0) bus.announce('notices-waiting');
    },
  });

  await consume(context, OUTCOME_REPORTS, { handle: (reports) => recordOutcomeReports(db, reports) });
}
