import type { Api, Deps } from '../../http/api';
import { exportRoutes } from './export';
import { logtideRoutes } from './logtide';
import { searchRoutes } from './search';
import { summaryRoutes } from './summaries';
import { tailRoutes } from './tail/routes';
import { Tails } from './tail/tails';
import { traceRoutes } from './traces';

export function logRoutes(api: Api, deps: Deps): void {
  const stores = { db: deps.db, archive: deps.runtime.archive() };
  const tails = new Tails(deps);
  searchRoutes(api, stores);
  summaryRoutes(api, stores);
  exportRoutes(api, stores);
  traceRoutes(api, stores);
  tailRoutes(api, tails);
  logtideRoutes(api, stores, tails);
}
