import type { ServiceContext } from '@errata/service';
import { arguslogRoutes } from './arguslog-routes';
import { batchRoute } from './batch-route';
import { startCounts } from './counts';
import { openDoor } from './door';
import { createErrorIntake } from './error-intake';
import { jsonLogRoutes } from './json-log-routes';
import { startKeyDirectory } from './keys';
import { createLogIntake } from './log-intake';
import { NoteBoard } from './notes';
import { otlpRoutes } from './otlp-routes';
import { startQuotas } from './quotas';
import { sentryRoutes } from './sentry-routes';

export async function startIngestApi(context: ServiceContext): Promise<void> {
  const keys = await startKeyDirectory(context);
  const counts = await startCounts(context);
  const quotas = await startQuotas(context);
  const board = new NoteBoard(context.runtime.redis());
  const errors = await createErrorIntake(context, { counts, quotas, board });
  const logs = await createLogIntake(context, { counts, quotas, board, errors });

  await context.http.register(async (scope) => {
    const door = openDoor(scope, context, { keys, counts });
    batchRoute(door, { errors, logs, counts });
    sentryRoutes(door, errors, logs);
    arguslogRoutes(door, errors);
    jsonLogRoutes(door, logs);
    otlpRoutes(door, logs);
  });
}
