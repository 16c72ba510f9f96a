import { alertRuleRoutes } from './alert-rules';
import { destinationRoutes } from './destinations';

export const ALERT_ROUTES = [destinationRoutes, alertRuleRoutes];
