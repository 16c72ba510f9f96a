import type { ServiceContext } from '@errata/service';
import { arguslogRoutes } from './arguslog-routes';
import { openDoor } from './door';
import { startDropCounter } from './drops';
import { createIntake } from './intake';
import { startKeyDirectory } from './keys';
import { sentryRoutes } from './sentry-routes';

export async function startIngestApi(context: ServiceContext): Promise<void> {
  const keys = await startKeyDirectory(context);
  const drops = await startDropCounter(context);
  const intake = await createIntake(context, drops);

  await context.http.register(async (scope) => {
    const door = openDoor(scope, { keys, drops, log: context.log });
    sentryRoutes(door, intake);
    arguslogRoutes(door, intake);
  });
}
