import { captureThrown, type Client } from '@errata/sdk-core';
import { listen } from './listen';

export function watchUncaught(client: Client): void {
  const capture = (thrown: unknown, type: string): unknown => captureThrown(client, thrown, { type, handled: false });
  listen(client, 'error', (event) => capture(thrownIn(event), 'onerror'));
  listen(client, 'unhandledrejection', (event) => capture(event.reason, 'onunhandledrejection'));
}

/** A thrown string or a syntax error has no frames, but the browser knows where it was. */
function thrownIn({ error, message, filename, lineno, colno }: Omit<ErrorEvent, 'error'> & { error?: Error }): unknown {
  if (/:\d+:\d+/.test(error?.stack ?? '') || !filename) return error ?? message;
  return {
    name: error?.name,
    message: error?.message ?? message,
    stack: `Error\n    at ${filename}:${lineno}:${colno}`,
  };
}
