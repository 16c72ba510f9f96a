import { backlogRoutes } from './backlog';
import { parkedRoutes } from './parked';
import { storageRoutes } from './storage';

export const HEALTH_ROUTES = [backlogRoutes, parkedRoutes, storageRoutes];
