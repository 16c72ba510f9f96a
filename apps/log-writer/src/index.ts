import { LOGS_TO_WRITE } from '@errata/bus';
import { writeLogs } from '@errata/db';
import { consume, type ServiceContext } from '@errata/service';

export async function startLogWriter(context: ServiceContext): Promise<void> {
  const db = await context.runtime.database();
  const bus = await context.runtime.bus();
  const offerToTails = bus.openTailFeed();

  await consume(context, LOGS_TO_WRITE, {
    ownerOf: ({ projectId, logs, spans }) => ({ projectId, counts: { logs: logs?.length, spans: spans?.length } }),
    async handle(batches) {
      const { fresh, hasFilledPart } = await writeLogs(db, batches);
      for (const { batch, firstSerial } of fresh) {
        if (batch.logs.length > 0)
          offerToTails(batch.projectId, { firstSerial: String(firstSerial), logs: batch.logs });
      }
      if (hasFilledPart) bus.announce('log-part-filled');
    },
  });
}
