import { outcomeRoutes } from './outcomes';
import { projectRoutes } from './projects';

export const PROJECT_ROUTES = [projectRoutes, outcomeRoutes];
