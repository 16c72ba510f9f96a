import './shared-slot';
import { withClient } from '@errata/sdk-core';
import { beginRequest, type RequestOptions, type Served } from './requests';

export type { RequestOptions };

type Handle = (request: Request) => Response | Promise<Response>;
type Hook = (context: { request: Request; route?: string; error?: unknown }) => void;

/** As much of Elysia as is used, so that the package needs none of its types. */
interface Hooks {
  /** Elysia's one way to surround a whole request, which its own OpenTelemetry plugin takes too. */
  wrap(wrapper: (handle: Handle) => Handle): void;
  onTransform(options: { as: 'global' }, hook: Hook): void;
  onError(options: { as: 'global' }, hook: Hook): void;
}

interface Visit {
  served?: Served;
  route?: string;
}

const visits = new WeakMap<Request, Visit>();

/** Gives each request a scope and a span, and captures its errors. Use it before all routes and other plugins. */
export function errataPlugin(options: RequestOptions = {}) {
  return <App>(app: App): App => {
    const hooks = app as Hooks;
    hooks.wrap((handle) => (request) => serveRequest(request, handle, options));
    hooks.onTransform({ as: 'global' }, ({ request, route }) => {
      const visit = visits.get(request);
      if (visit) visit.route = route;
    });
    hooks.onError({ as: 'global' }, ({ request, error }) => {
      visits.get(request)?.served?.fail(error);
    });
    return app;
  };
}

async function serveRequest(request: Request, handle: Handle, options: RequestOptions): Promise<Response> {
  if (visits.has(request)) return handle(request);
  const visit: Visit = {};
  visits.set(request, visit);
  const served = (visit.served = withClient((client) => {
    const { origin, pathname, search } = new URL(request.url);
    const headers = Object.fromEntries(request.headers);
    const facts = { framework: 'elysia', method: request.method, target: pathname + search, origin, headers };
    return beginRequest(client, { ...facts, route: () => visit.route }, options);
  }));
  if (!served) return handle(request);

  try {
    // An upgrade to a WebSocket has no response.
    const response: Response | undefined = await served.run(() => handle(request));
    served.end(response?.status ?? 101);
    return response;
  } catch (error) {
    served.fail(error);
    served.end(500);
    throw error;
  }
}
