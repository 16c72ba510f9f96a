import { eventRoutes } from './events';
import { issueRoutes } from './issues';

export const ISSUE_ROUTES = [issueRoutes, eventRoutes];
