import type { ClientRequest, IncomingMessage } from 'node:http';
import { beginCall, intercept, type Client } from '@errata/sdk-core';

const ENDINGS = new Set<unknown>(['response', 'upgrade', 'connect', 'error', 'close']);

/** Hooks the methods that send the headers, which covers `https` too, and functions that were imported before `init`. */
export function watchHttp(client: Client): void {
  const { prototype } = process.getBuiltinModule('node:http').ClientRequest;
  const watched = new WeakSet<ClientRequest>();
  function follow(proceed: () => unknown, _args: unknown[], request: ClientRequest): unknown {
    if (!watched.has(request)) client.guard(() => watchRequest(client, request));
    watched.add(request);
    return proceed();
  }
  for (const method of ['write', 'end', 'flushHeaders'] as const) intercept(prototype, method, follow, client.closed);
}

function watchRequest(client: Client, request: ClientRequest): void {
  const url = new URL(request.path, `${request.protocol}//${String(request.getHeader('host') ?? request.host)}`);
  const call = beginCall(client, 'http', request.method, url);
  if (!request.headersSent && !request.hasHeader('traceparent')) {
    for (const [name, value] of Object.entries(call.headers))
      if (!request.hasHeader(name)) request.setHeader(name, value);
  }
  let hasEnded = false;
  // Listeners would count as handling the response or the error.
  intercept(request, 'emit', (proceed, [event, detail]) => {
    if (!hasEnded && ENDINGS.has(event)) {
      hasEnded = true;
      call.end((detail as IncomingMessage | undefined)?.statusCode, event === 'error' ? detail : undefined);
    }
    return proceed();
  });
}
