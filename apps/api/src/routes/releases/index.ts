import { historyRoutes } from './history';
import { logTideRoutes } from './logtide';
import { releaseRoutes } from './releases';
import { sentryRoutes } from './sentry';
import { sourceMapRoutes } from './source-maps';
import { uploadRoutes } from './uploads';

export const RELEASE_ROUTES = [
  releaseRoutes,
  historyRoutes,
  sourceMapRoutes,
  uploadRoutes,
  sentryRoutes,
  logTideRoutes,
];
