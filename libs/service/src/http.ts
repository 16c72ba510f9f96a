import { setTimeout as sleep } from 'node:timers/promises';
import Fastify, { type FastifyInstance } from 'fastify';
import { collectDefaultMetrics } from 'prom-client';
import type { Listener } from './listener';
import type { Runtime } from './runtime';
import type { Settings } from './settings';

const CHECK_TIMEOUT_MS = 2000;

/** The server that every process has, with `/healthz`, `/readyz` and `/metrics`. Services add their routes to it. */
export function createHttp(listener: Listener, runtime: Runtime, settings: Settings): FastifyInstance {
  // Fastify's own logger stays off: it would log URLs, and those carry keys.
  const http = Fastify({
    serverFactory: () => listener.server,
    trustProxy: settings.trustedProxies.length > 0 && settings.trustedProxies,
    routerOptions: { ignoreTrailingSlash: true, ignoreDuplicateSlashes: true, maxParamLength: 2048 },
  });
  collectDefaultMetrics({ register: runtime.metrics });

  http.get('/healthz', () => ({ status: 'ok' }));
  http.get('/readyz', async (_request, reply) => {
    const checks = await Promise.all(
      [...runtime.readiness].map(async ([name, check]) => [name, await passes(check)] as const),
    );
    const isReady = checks.every(([, passed]) => passed);
    return reply
      .code(isReady ? 200 : 503)
      .send({ status: isReady ? 'ready' : 'unavailable', checks: Object.fromEntries(checks) });
  });
  http.get('/metrics', async (_request, reply) =>
    reply.type(runtime.metrics.contentType).send(await runtime.metrics.metrics()),
  );
  return http;
}

async function passes(check: () => unknown): Promise<boolean> {
  try {
    return Boolean(await Promise.race([check(), sleep(CHECK_TIMEOUT_MS, false, { ref: false })]));
  } catch {
    return false;
  }
}
