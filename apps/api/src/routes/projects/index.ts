import { keyRoutes } from './keys';
import { outcomeRoutes } from './outcomes';
import { projectRoutes } from './projects';
import { removalRoutes } from './removal';

export const PROJECT_ROUTES = [projectRoutes, keyRoutes, removalRoutes, outcomeRoutes];
