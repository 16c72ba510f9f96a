import { callerRoutes } from './caller';
import { deviceLoginRoutes } from './device-logins';
import { passwordRoutes } from './passwords';
import { sessionRoutes } from './session';
import { signUpRoutes } from './sign-up';
import { ssoRoutes } from './sso';
import { tokenRoutes } from './tokens';

export const ACCOUNT_ROUTES = [
  sessionRoutes,
  signUpRoutes,
  passwordRoutes,
  ssoRoutes,
  tokenRoutes,
  callerRoutes,
  deviceLoginRoutes,
];
