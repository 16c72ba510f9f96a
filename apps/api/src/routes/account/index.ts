import { callerRoutes } from './caller';
import { deviceLoginRoutes } from './device-logins';
import { sessionRoutes } from './session';
import { tokenRoutes } from './tokens';

export const ACCOUNT_ROUTES = [sessionRoutes, tokenRoutes, callerRoutes, deviceLoginRoutes];
