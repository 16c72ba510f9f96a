import {
  Client,
  createScrubber,
  randomId,
  readOptions,
  slot,
  Transport,
  watchFetch,
  type CommonOptions,
  type Settings,
} from '@errata/sdk-core';
import { name, version } from '../package.json';
import { watchClicks, watchConsole, watchNavigation } from './breadcrumbs';
import { createPost, MAX_BATCH_BYTES, watchPageHide } from './delivery';
import { watchUncaught } from './uncaught';

export type Options = CommonOptions;

/** Starts the SDK, in the place of any earlier start. It throws if an option is bad; no other call does. */
export function init(options: Options = {}): void {
  const settings = readOptions(options, { maxBufferBytes: 1 << 20 });
  // The same code may be rendering on a server.
  if (typeof document === 'undefined') return;
  void slot.client?.close();
  if (settings) start({ ...settings, traceOrigins: settings.traceOrigins ?? [location.origin] });
}

function start(settings: Settings): void {
  const post = createPost(settings.endpoint);
  const sender = { platform: 'javascript', sdk: { name, version } };

  const transport = new Transport(settings, { sender, maxBatchBytes: MAX_BATCH_BYTES, post });

  const client = (slot.client = new Client(settings, transport, createScrubber(settings)));

  client.root.scope.where = () => ({ request: { url: location.href, headers: { 'User-Agent': navigator.userAgent } } });
  // One trace for each view ties its errors to the requests that it made.
  const beginView = (): unknown => (client.root.trace = { traceId: randomId(32) });
  beginView();
  client.guard(() => {
    watchPageHide(client, post);
    watchUncaught(client);
    watchClicks(client);
    watchNavigation(client, beginView);
    watchConsole(client);
    watchFetch(client, () => document.baseURI);
  });
}
