import type { IncomingMessage, ServerResponse } from 'node:http';
import { captureThrown, intercept, openSpan, withClient, type Attributes, type Client } from '@errata/sdk-core';
import { openTelemetryTrace } from './open-telemetry';
import { forkScope } from './scopes';

export interface RequestOptions {
  /** Says which paths get no span. By default, health checks such as `/healthz` and `/api/ready`. */
  skip?: (path: string) => boolean;
}

const HEALTH_CHECK = /^(?:\/api)?\/_?(?:health(?:z|-?check|\/\w+)?|readyz?|livez?|ping|metrics)\/?$/i;

export interface RequestFacts {
  framework: string;
  method: string;
  /** The path and the query. */
  target: string;
  origin: string;
  headers: Attributes;
  /** The pattern that matched, once one has. */
  route: () => string | undefined;
}

/** A request that is being served, in a scope and a span of its own. */
export interface Served {
  run<Result>(work: () => Result): Result;
  /** The error is captured at the end, unless the application has answered it as the client's fault. */
  fail(error: unknown): void;
  /** Without a status, the response was cut short. */
  end(status?: number): void;
}

export function beginRequest(client: Client, facts: RequestFacts, { skip }: RequestOptions): Served {
  const { framework, method, target, origin, headers } = facts;
  const [, path = '', query] = /^([^?]*)(?:\?(.*))?/.exec(target) ?? [];
  const request = { method, url: origin + path, query, headers };
  const where = () => ({ request, transaction: `${method} ${facts.route() ?? path}` });
  // From the root, since a connection that is kept alive may still carry an earlier request's context.
  const scope = { ...forkScope(client.root.scope), breadcrumbs: [], where };
  const foreignSpanId = openTelemetryTrace()?.spanId;
  const attributes = { 'http.request.method': method, 'url.path': path };
  // Where OpenTelemetry is active, it has read the headers already.
  const options = { kind: 'server', attributes, headers: foreignSpanId ? undefined : headers } as const;
  const span = client.run({ scope }, () => openSpan(client, method, options));
  const isSkipped = skip ? skip(path) : HEALTH_CHECK.test(path);
  if (isSkipped) span.sampled = false;

  const context = { scope, trace: span, foreignSpanId };
  const run: Served['run'] = (work) => client.run(context, work);
  const errors: unknown[] = [];
  let ending: { status?: number } | undefined;

  function captureErrors(): void {
    for (const error of errors.splice(0)) {
      // The client may have been replaced since the request began.
      withClient((latest) => {
        const status = ending?.status ?? statusOf(error);
        if (status < 300 || status >= 500) run(() => captureThrown(latest, error, { type: framework, handled: false }));
      });
    }
  }

  return {
    run,
    fail(error) {
      errors.push(error);
      if (ending) captureErrors();
    },
    end(status) {
      if (ending) return;
      ending = { status };
      const route = facts.route();
      // Unmatched paths stay out of the name, or every scanner's guess would be an operation.
      if (route) span.name = `${method} ${route}`;
      span.setAttributes({ 'http.route': route, 'http.response.status_code': status });
      if (!status || status >= 500) span.fail(errors[0]);
      captureErrors();
      if (!isSkipped) span.end();
    },
  };
}

function statusOf(error: unknown): number {
  const { status, statusCode } = (error ?? {}) as Attributes;
  return Number(status ?? statusCode) || 500;
}

/** On the request itself, since a framework's two hooks may come from different copies of the SDK. */
const SERVED = Symbol.for('errata.served');

export type NodeRequest = IncomingMessage & { originalUrl?: string; [SERVED]?: Served };

export function servedOf(request: NodeRequest): Served | undefined {
  return request[SERVED];
}

/** For frameworks on Node's own server. Calls `next` inside the request's scope. */
export function serve(
  request: NodeRequest,
  response: ServerResponse,
  known: Pick<RequestFacts, 'framework' | 'route'> & RequestOptions,
  next: () => void,
): void {
  request[SERVED] ??= withClient((client) => {
    const { method = 'GET', originalUrl, url = '/', headers, socket } = request;
    const origin = `${socket && 'encrypted' in socket ? 'https' : 'http'}://${headers.host ?? 'localhost'}`;
    const served = beginRequest(client, { ...known, method, target: originalUrl ?? url, origin, headers }, known);
    // Their events come from the socket, and would run a body parser's callbacks outside the scope.
    intercept(request, 'emit', (proceed) => served.run(proceed));
    intercept(response, 'emit', (proceed) => served.run(proceed));
    response.once('finish', () => served.end(response.statusCode)).once('close', () => served.end());
    return served;
  });
  const served = servedOf(request);
  if (served) served.run(next);
  else next();
}
