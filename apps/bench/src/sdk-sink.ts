import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

/** Stands on loopback for a server that takes no time, and counts what Errata's and Sentry's SDKs deliver. */
export interface SdkSink {
  dsn: string;
  /** Events and logs. */
  items: number;
  /** While this is set, every connection is cut. */
  isDown: boolean;
  close(): void;
}

export async function startSdkSink(): Promise<SdkSink> {
  const server = http.createServer((request, response) => {
    if (sink.isDown) return void request.socket.destroy();
    void buffer(request).then((body) => {
      const text = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);
      sink.items += request.url?.includes('/envelope') ? itemsInEnvelope(text) : itemsInBatch(text);
      response.end('{}');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const sink: SdkSink = {
    dsn: `http://${'0'.repeat(32)}@127.0.0.1:${(server.address() as AddressInfo).port}/1`,
    items: 0,
    isDown: false,
    close: () => server.close().closeAllConnections(),
  };
  return sink;
}

function itemsInBatch(text: string): number {
  const { events = [], logs = [] } = JSON.parse(text) as { events?: unknown[]; logs?: unknown[] };
  return events.length + logs.length;
}

/** After the envelope's own header, every other line is an item's. */
function itemsInEnvelope(text: string): number {
  const headers = text.split('\n').filter((line, index) => line && index % 2 === 1);
  return headers
    .map((line) => JSON.parse(line) as { type: string; item_count?: number })
    .filter(({ type }) => type === 'event' || type === 'log')
    .reduce((sum, { item_count = 1 }) => sum + item_count, 0);
}
