import { alertRuleRoutes } from './alert-rules';
import { deliveryRoutes } from './deliveries';
import { destinationRoutes } from './destinations';
import { previewRoutes } from './preview';

export const ALERT_ROUTES = [destinationRoutes, alertRuleRoutes, previewRoutes, deliveryRoutes];
