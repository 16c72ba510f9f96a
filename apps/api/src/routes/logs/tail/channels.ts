import type { FastifyReply } from 'fastify';
import { WebSocketServer, type WebSocket } from 'ws';

/** The way to one reader. */
export interface Channel {
  /** Takes each log as JSON. */
  sendLogs(logs: string[]): void;
  /** Without a count where it cannot be known. */
  sendMissed(count: number | null): void;
  keepAlive(): void;
  /** What has been sent but not yet taken by the reader. */
  pendingBytes(): number;
  close(): void;
}

export function serverSentEvents(reply: FastifyReply, { onlyLogsAreEvents = false } = {}): Channel {
  const response = reply.hijack().raw;
  response.writeHead(200, {
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-store, no-transform',
    // Asks nginx not to hold the events back.
    'x-accel-buffering': 'no',
  });
  response.write(':\n\n');
  return {
    sendLogs: (logs) => response.write(logs.map((log) => `event: log\ndata: ${log}\n\n`).join('')),
    sendMissed: (count) =>
      response.write(
        onlyLogsAreEvents ? `: missed ${count ?? 'some'}\n\n` : `event: missed\ndata: {"count":${count}}\n\n`,
      ),
    keepAlive: () => response.write(':\n\n'),
    pendingBytes: () => response.writableLength,
    // Ending politely would wait for ever on a reader that has stopped reading.
    close: () => (response.writableLength > 0 ? response.destroy() : response.end()),
  };
}

// A reader has nothing to say, so it may not say much.
const handshakes = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: 1024 });

/** Nothing if the handshake was faulty, which has then been answered. */
export function webSocket(reply: FastifyReply): Channel | undefined {
  const { raw: request } = reply.hijack().request;
  let opened: WebSocket | undefined;
  handshakes.handleUpgrade(request, request.socket, Buffer.alloc(0), (socket) => (opened = socket));
  const socket = opened?.on('error', () => {});
  return (
    socket && {
      sendLogs: (logs) => logs.forEach((log) => socket.send(`{"type":"log","log":${log}}`)),
      sendMissed: (count) => socket.send(`{"type":"missed","count":${count}}`),
      keepAlive: () => socket.ping(),
      pendingBytes: () => socket.bufferedAmount,
      close() {
        socket.close(1001);
        setTimeout(() => socket.terminate(), 1000).unref();
      },
    }
  );
}
