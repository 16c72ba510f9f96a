import { BYTES, readOptions, slot, TEXT, watchFetch, type Client, type CommonOptions } from '@errata/sdk-core';
import { NodeClient } from './client';
import { watchHttp } from './http-calls';
import type { SpoolOptions } from './spool';
import { watchUncaught } from './uncaught';

export interface Options extends CommonOptions, SpoolOptions {}

/** Starts the SDK, in the place of any earlier start. It throws if an option is bad; no other call does. */
export function init(options: Options = {}): void {
  const client = startClient(options);
  if (!client) return;
  for (const watch of [watchUncaught, watchHttp, watchFetch]) client.guard(() => watch(client));
}

/** Without hooks into the application. */
export function startClient(options: Options): Client | undefined {
  const { env } = process;
  const defaults = {
    dsn: env.ERRATA_DSN,
    release: env.ERRATA_RELEASE,
    environment: env.ERRATA_ENVIRONMENT,
    service: env.ERRATA_SERVICE,
  };
  const settings = readOptions(options, defaults, { spoolDirectory: TEXT, maxSpoolBytes: BYTES });
  const earlier = slot.client as NodeClient | undefined;
  void earlier?.close();
  if (settings) return (slot.client = new NodeClient(settings, earlier?.storage));
}
