import { activityRoutes } from './activity';
import { eventRoutes } from './events';
import { insightRoutes } from './insights';
import { issueRoutes } from './issues';
import { mergeRoutes } from './merging';
import { regroupingRoutes } from './regroupings';
import { ruleRoutes } from './rules';
import { savedSearchRoutes } from './saved-searches';
import { suggestionRoutes } from './suggestions';
import { workflowRoutes } from './workflow';

export const ISSUE_ROUTES = [
  issueRoutes,
  workflowRoutes,
  activityRoutes,
  insightRoutes,
  eventRoutes,
  mergeRoutes,
  ruleRoutes,
  regroupingRoutes,
  suggestionRoutes,
  savedSearchRoutes,
];
