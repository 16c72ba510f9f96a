import { sessionRoutes } from './session';
import { tokenRoutes } from './tokens';

export const ACCOUNT_ROUTES = [sessionRoutes, tokenRoutes];
