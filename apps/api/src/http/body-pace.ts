import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { problemDocument } from './problem';

/** However long a body is, Node's own limit of five minutes for a request holds too. */
const LEAST_PACE = { bytes: 16 * 1024, seconds: 15 };

/** Ends a request whose body has all but stopped, even if it has been answered and the rest is only being discarded. */
export function requireBodyPace(scope: FastifyInstance): void {
  scope.addHook('onRequest', (request, reply, done) => {
    if (declaredBytes(request) > 0) watch(request, reply);
    done();
  });
}

/** Infinity for a body that is sent in chunks. */
export function declaredBytes({ headers }: FastifyRequest): number {
  return headers['transfer-encoding'] ? Infinity : Number(headers['content-length'] ?? 0);
}

function watch({ raw, socket }: FastifyRequest, reply: FastifyReply): void {
  let seen = socket.bytesRead;
  const timer = setInterval(() => {
    if (raw.complete || socket.destroyed) return clearInterval(timer);
    const isWaitingForUs = raw.readableLength >= raw.readableHighWaterMark;
    if (isWaitingForUs || socket.bytesRead - seen >= LEAST_PACE.bytes) seen = socket.bytesRead;
    else if (reply.raw.headersSent) socket.destroy();
    else answerTimeout(reply);
  }, LEAST_PACE.seconds * 1000).unref();
  raw.once('close', () => clearInterval(timer));
}

/** Past the route, which may be in the middle of reading. */
function answerTimeout(reply: FastifyReply): void {
  const detail = `The body came too slowly: less than ${LEAST_PACE.bytes / 1024} KiB in ${LEAST_PACE.seconds} seconds.`;
  reply.raw.writeHead(408, { 'content-type': 'application/problem+json', connection: 'close' });
  reply.raw.end(problemDocument(408, detail));
}
