import './shared-slot';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { serve, servedOf, type RequestOptions } from './requests';

export type { RequestOptions };

type Request = { raw: IncomingMessage; routeOptions: { url?: string } };
type Reply = { raw: ServerResponse };

/** As much of Fastify as is used, so that the package needs none of its types. */
interface Hooks {
  addHook(name: 'onRequest', hook: (request: Request, reply: Reply, done: () => void) => void): void;
  addHook(name: 'onError', hook: (request: Request, reply: Reply, error: unknown, done: () => void) => void): void;
}

/** Gives each request a scope and a span, and captures its errors. Register it before all other plugins. */
export async function errataPlugin(fastify: object, { skip }: RequestOptions): Promise<void> {
  const hooks = fastify as Hooks;
  hooks.addHook('onRequest', (request, reply, done) => {
    serve(request.raw, reply.raw, { skip, framework: 'fastify', route: () => request.routeOptions.url }, done);
  });
  hooks.addHook('onError', (request, _reply, error, done) => {
    servedOf(request.raw)?.fail(error);
    done();
  });
}

// What `fastify-plugin` does: the hooks then apply to the whole application.
Object.assign(errataPlugin, { [Symbol.for('skip-override')]: true, [Symbol.for('fastify.display-name')]: 'errata' });
