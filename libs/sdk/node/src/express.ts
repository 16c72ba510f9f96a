import './shared-slot';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { captureException } from '@errata/sdk-core/public';
import { serve, servedOf, type RequestOptions } from './requests';

export type { RequestOptions };

type Next = (error?: unknown) => void;
type ExpressRequest = IncomingMessage & { baseUrl?: string; route?: { path?: string | RegExp } };

/** Gives each request a scope and a span. Use it before all other middleware. */
export function requestHandler(options?: RequestOptions) {
  return (request: IncomingMessage, response: ServerResponse, next: Next): void => {
    const route = servedOf(request) ? () => undefined : followRoute(request);
    serve(request, response, { ...options, framework: 'express', route }, next);
  };
}

/** Captures the errors of routes. Use it after them, and before your own error handlers. */
export function errorHandler() {
  return (error: unknown, request: IncomingMessage, _response: ServerResponse, next: Next): void => {
    const served = servedOf(request);
    if (served) served.fail(error);
    else captureException(error);
    next(error);
  };
}

/** Notes the router's prefix as the route is matched, because Express takes it back when an error leaves the router. */
function followRoute(request: ExpressRequest): () => string | undefined {
  let { route } = request;
  let pattern: string | undefined;
  Object.defineProperty(request, 'route', {
    configurable: true,
    enumerable: true,
    get: () => route,
    set(matched: ExpressRequest['route']) {
      route = matched;
      if (matched?.path) pattern = `${request.baseUrl ?? ''}${String(matched.path)}`.replace(/(.)\/$/, '$1');
    },
  });
  return () => pattern;
}
