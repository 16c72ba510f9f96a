import { releaseRoutes } from './releases';
import { sourceMapRoutes } from './source-maps';

export const RELEASE_ROUTES = [releaseRoutes, sourceMapRoutes];
