import type { Client } from './client';
import { intercept } from './intercept';
import { openSpan } from './span';
import { headersOf } from './trace';

export interface OutgoingCall {
  /** To add to the request. */
  headers: Record<string, string>;
  /** Without a status, the call failed. */
  end(status?: number, error?: unknown): void;
}

/** A breadcrumb for a request that the application makes, and within a trace a span and headers too. */
export function beginCall(client: Client, category: string, method: string, { origin, pathname }: URL): OutgoingCall {
  const { scope, trace, foreignSpanId } = client.here();
  const url = origin + pathname;
  const attributes = { 'http.request.method': method, 'url.full': url };
  // OpenTelemetry traces calls itself, and a second `traceparent` would spoil its own.
  const isTraced = trace && !foreignSpanId;
  const span = isTraced ? openSpan(client, `${method} ${origin}`, { kind: 'client', attributes }) : undefined;
  return {
    headers: client.settings.traceOrigins?.includes(origin) === false ? {} : headersOf(span),
    end(status, error) {
      const hasFailed = !status || status >= 400;
      const level = hasFailed ? 'warning' : 'info';
      client.guard(() =>
        client.noteBreadcrumb({ type: 'http', category, level, data: { method, url, status } }, scope),
      );
      span?.setAttributes({ 'http.response.status_code': status });
      if (hasFailed) span?.fail(error);
      span?.end();
    },
  };
}

export function watchFetch(client: Client, baseUrl?: () => string): void {
  const follow = (proceed: () => unknown, args: unknown[]): unknown => {
    const call = client.guard(() => beginFetch(client, args, baseUrl?.()));
    if (!call) return proceed();
    return Promise.resolve(proceed() as Promise<Response | undefined>).then(
      (response) => {
        call.end(response?.status);
        return response;
      },
      (error) => {
        call.end(undefined, error);
        throw error;
      },
    );
  };
  intercept(globalThis, 'fetch', follow, client.closed);
}

/** Puts the trace headers into `args`, on a copy of the caller's options. */
function beginFetch(client: Client, args: unknown[], baseUrl: string | undefined): OutgoingCall | undefined {
  const [input, options] = args as [string | Request, RequestInit | undefined];
  const request = input instanceof Request ? input : undefined;
  const url = new URL(input instanceof Request ? input.url : input, baseUrl);
  if (!/^https?:$/.test(url.protocol)) return;

  const call = beginCall(client, 'fetch', (options?.method ?? request?.method ?? 'GET').toUpperCase(), url);
  // A request that is passed as the options cannot be copied.
  if (call.headers.traceparent && !(options instanceof Request)) {
    const headers = new Headers(options?.headers ?? request?.headers);
    if (headers.has('traceparent')) return call;
    for (const [name, value] of Object.entries(call.headers)) if (!headers.has(name)) headers.set(name, value);
    args[1] = { ...options, headers };
  }
  return call;
}
