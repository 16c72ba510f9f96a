import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { LIMITS } from '@errata/model';
import { decompress, PayloadError, tooLarge, type Arrival } from '@errata/protocols';
import type { CountDrop } from './drops';
import type { IngestProject, KeyDirectory } from './keys';
import { Refusal, refusalFor } from './refusal';

/** Each may grow to the request limit, so this bounds the memory that bombs can take. */
const CONCURRENT_DECOMPRESSIONS = 2;

// On every reply, refusals included, or a browser could not see a 429.
const CORS = {
  'access-control-allow-origin': '*',
  'access-control-expose-headers':
    'x-sentry-error, x-sentry-rate-limits, retry-after, x-ratelimit-limit, x-ratelimit-remaining, x-ratelimit-reset',
  'cross-origin-resource-policy': 'cross-origin',
};
const PREFLIGHT = {
  'access-control-allow-methods': 'POST',
  'access-control-max-age': '3600',
  'access-control-allow-headers':
    'x-sentry-auth, x-arguslog-auth, x-requested-with, x-forwarded-for, origin, referer, accept, content-type, ' +
    'authentication, authorization, content-encoding, transfer-encoding, sentry-trace, baggage',
};

declare module 'fastify' {
  interface FastifyRequest {
    /** The project whose key the request has shown. */
    sender?: IngestProject;
  }
}

export type IngestRequest = FastifyRequest<{
  Params: { projectId?: string };
  Querystring: Record<string, string | string[] | undefined>;
  Body: Buffer | undefined;
}>;

interface Route {
  /** The key that the URL or the headers name. If there is one, it is checked before the body is read. */
  key: (request: IngestRequest) => string | undefined;
  handle: (request: IngestRequest, reply: FastifyReply) => Promise<object>;
}

/** What all wire formats have in common: CORS, keys, raw bodies and refusals. */
export interface Door {
  post(url: string, route: Route): void;
  authenticate(request: IngestRequest, key: string | undefined, projectId?: number): Promise<IngestProject>;
  body(request: IngestRequest): Promise<Buffer>;
}

export function openDoor(scope: FastifyInstance, deps: { keys: KeyDirectory; drops: CountDrop; log: Logger }): Door {
  const decompressions = pLimit(CONCURRENT_DECOMPRESSIONS);

  scope.decorateRequest('sender');
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: LIMITS.requestBytes }, (_request, body, done) =>
    done(null, body),
  );
  scope.setErrorHandler((error: FastifyError, request, reply) => {
    const { status, code, message, headers } = toRefusal(error, request);
    const printable = message.replace(/[^ -~]/g, '?');
    return reply
      .code(status)
      .headers({ ...headers, 'x-sentry-error': printable })
      .send({ detail: message, error: code });
  });

  function toRefusal(error: FastifyError, { sender }: FastifyRequest): Refusal {
    if (error instanceof Refusal) return error;
    const fault = error instanceof PayloadError ? error : transportFault(error);
    if (!fault) {
      deps.log.error({ err: error }, 'Failed to take a request');
      return new Refusal(500, 'internal_error', 'Errata failed to take the request; its log has the cause.');
    }
    if (sender) deps.drops(sender.id, 'events', fault.reason);
    return refusalFor(fault);
  }

  const door: Door = {
    post(url, { key, handle }) {
      scope.options(url, (_request, reply) =>
        reply
          .headers({ ...CORS, ...PREFLIGHT })
          .code(204)
          .send(),
      );
      const onRequest = async (request: IngestRequest, reply: FastifyReply): Promise<void> => {
        reply.headers(CORS);
        // SDKs send any content type, or none, and Fastify would refuse a malformed one.
        delete request.headers['content-type'];
        const presented = key(request);
        if (presented) await door.authenticate(request, presented);
      };
      scope.post(url, { onRequest }, handle);
    },

    async authenticate(request, key, projectId = Number(request.params.projectId)) {
      if (!key)
        throw new Refusal(403, 'missing_key', "The request has no key; configure the SDK with the project's DSN.");
      const project = await deps.keys.find(key);
      if (!project) throw new Refusal(401, 'invalid_key', "The key is not known; check the project's DSN.");
      if (!Number.isNaN(projectId) && project.id !== projectId) {
        throw new Refusal(
          403,
          'wrong_project',
          `The key does not belong to project ${projectId}; check the project's DSN.`,
        );
      }
      return (request.sender = project);
    },

    body: ({ body = Buffer.alloc(0), headers }) => decompressions(() => decompress(body, headers['content-encoding'])),
  };
  return door;
}

export function arrivalOf(request: IngestRequest, project: IngestProject): Arrival {
  return { projectId: project.id, receivedAt: Date.now(), clientIp: request.ip };
}

export function headerOf(request: IngestRequest, name: string): string | undefined {
  const value = request.headers[name];
  return Array.isArray(value) ? value[0] : value;
}

function transportFault(error: FastifyError): PayloadError | undefined {
  if (error.statusCode === 413) return tooLarge('The request', LIMITS.requestBytes);
  if (error.statusCode === 400) return new PayloadError('malformed', 'The body of the request is incomplete.');
  return undefined;
}
