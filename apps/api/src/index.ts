import type { ServiceContext } from '@errata/service';
import { guardRoutes } from './access/guard';
import { ensureFirstRun } from './first-run';
import type { Api, Deps } from './http/api';
import { serveDashboard } from './http/dashboard';
import { describeRoutes } from './http/openapi';
import { answerWithProblems } from './http/problem';
import { alertRuleRoutes } from './routes/alert-rules';
import { destinationRoutes } from './routes/destinations';
import { eventRoutes } from './routes/events';
import { issueRoutes } from './routes/issues';
import { outcomeRoutes } from './routes/outcomes';
import { projectRoutes } from './routes/projects';
import { releaseRoutes } from './routes/releases';
import { sessionRoutes } from './routes/session';
import { sourceMapRoutes } from './routes/source-maps';
import { tokenRoutes } from './routes/tokens';

export { firstRunFile, readFirstRun, type FirstRun } from './first-run';

const ROUTES = [
  sessionRoutes,
  tokenRoutes,
  projectRoutes,
  issueRoutes,
  eventRoutes,
  outcomeRoutes,
  releaseRoutes,
  sourceMapRoutes,
  destinationRoutes,
  alertRuleRoutes,
];

export async function startApi(context: ServiceContext): Promise<void> {
  const { runtime, http, log } = context;
  const deps: Deps = { ...context, db: await runtime.database(), bus: await runtime.bus() };
  await ensureFirstRun(deps);

  await http.register(async (scope: Api) => {
    scope.decorate('publicUrl', context.publicUrl);
    answerWithProblems(scope, log);
    guardRoutes(scope, deps);
    await describeRoutes(scope);
    for (const routes of ROUTES) await scope.register(async (api: Api) => routes(api, deps));
  });
  await http.register(serveDashboard);
}
