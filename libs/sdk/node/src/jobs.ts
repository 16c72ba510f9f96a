import { activeClient, captureThrown, runIn, type IncomingHeaders } from '@errata/sdk-core';
import { flush, withSpan } from '@errata/sdk-core/public';
import { forkScope } from './scopes';

/** Runs `work` with its own copy of the user, tags, contexts and breadcrumbs. What it throws keeps them. */
export function runWithScope<Result>(work: () => Result): Result {
  const client = activeClient();
  if (!client) return work();
  const here = client.here();
  return runIn(client, { ...here, scope: forkScope(here.scope) }, work);
}

/** Gives each call of a serverless handler a scope and a span, captures what it throws, and flushes before it returns. */
export function wrapHandler<Args extends unknown[], Result>(
  handler: (...args: Args) => Result,
  { name = process.env.AWS_LAMBDA_FUNCTION_NAME ?? (handler.name || 'handler'), flushTimeout }: HandlerOptions = {},
): (...args: Args) => Promise<Awaited<Result>> {
  return async function (this: unknown, ...args): Promise<Awaited<Result>> {
    const { headers } = (args[0] ?? {}) as { headers?: IncomingHeaders };
    const call = async (): Promise<Awaited<Result>> => {
      const client = activeClient();
      if (client) client.here().scope.where = () => ({ transaction: name });
      try {
        return await handler.apply(this, args);
      } catch (thrown) {
        client?.guard(() => captureThrown(client, thrown, { type: 'serverless', handled: false }));
        throw thrown;
      }
    };
    try {
      return await runWithScope(() => withSpan(name, call, { kind: 'server', headers }));
    } finally {
      await flush(flushTimeout);
    }
  };
}

interface HandlerOptions {
  /** Of the span. By default the function's name. */
  name?: string;
  /** In milliseconds; 2,000 by default. */
  flushTimeout?: number;
}
