import type { Client } from '@errata/sdk-core';

/** Those of the document reach the window too. */
type Events = WindowEventMap & DocumentEventMap;

/** Until the client is closed. */
export function listen<Name extends keyof Events>(
  client: Client,
  name: Name,
  listener: (event: Events[Name]) => unknown,
  capture?: boolean,
): void {
  addEventListener(name, (event) => client.guard(() => listener(event as Events[Name])), {
    capture,
    signal: client.closed,
  });
}
