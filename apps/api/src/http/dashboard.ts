import path from 'node:path';
import serveStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { requireBodyPace } from './body-pace';
import { sendProblem } from './problem';

const BUILT_DASHBOARD = path.join(import.meta.dirname, '../web');
const PAGE_HEADERS = {
  'content-security-policy':
    "default-src 'self'; object-src 'none'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
};

export async function serveDashboard(scope: FastifyInstance): Promise<void> {
  requireBodyPace(scope);

  // The assets' names hold their hashes, and the build leaves a gzipped copy beside each script and style sheet.
  await scope.register(serveStatic, {
    root: path.join(BUILT_DASHBOARD, 'assets'),
    prefix: '/assets',
    immutable: true,
    maxAge: '1y',
    preCompressed: true,
  });

  // Fastify would first read the body, even of a request that has no route.
  scope.addHook('onRequest', (request, reply, done) => {
    if (['GET', 'HEAD'].includes(request.method)) done();
    else sendNoRoute(request, reply);
  });

  // The dashboard routes its own pages, of which the API reference is one.
  scope.setNotFoundHandler((request, reply) => {
    if (/^\/(?:api(?!\/docs\/?(?:\?|$))|assets|v1)\//.test(request.url)) return sendNoRoute(request, reply);
    return reply
      .code(200)
      .headers(PAGE_HEADERS)
      .sendFile('index.html', BUILT_DASHBOARD, { immutable: false, maxAge: 0 });
  });
}

function sendNoRoute({ method, url }: FastifyRequest, reply: FastifyReply): FastifyReply {
  return sendProblem(reply, 404, `There is no route ${method} ${url.split('?')[0]}.`);
}
