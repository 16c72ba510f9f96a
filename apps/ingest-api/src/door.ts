import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { LIMITS, type Signal } from '@errata/model';
import { decompress, PayloadError, tooLarge, type Arrival } from '@errata/protocols';
import { CORS, preflightHeaders } from './cors';
import type { Counts } from './counts';
import type { IngestKey, IngestProject, KeyDirectory } from './keys';
import { isAllowedOrigin } from './origins';
import { Refusal, refusalFor } from './refusal';

/** Each may grow to the request limit, so this bounds the memory that bombs can take. */
const CONCURRENT_DECOMPRESSIONS = 2;

declare module 'fastify' {
  interface FastifyRequest {
    /** The project whose key the request has shown. */
    sender?: IngestProject;
    /** The Content-Type as sent. */
    declaredType?: string;
  }
}

export type IngestRequest = FastifyRequest<{
  Params: { projectId?: string };
  Querystring: Record<string, string | string[] | undefined>;
  Body: Buffer | undefined;
}>;

export interface Route {
  /** The key that the URL or the headers name. If there is one, it is checked before the body is read. */
  key: (request: IngestRequest) => string | undefined;
  handle: (request: IngestRequest, reply: FastifyReply) => Promise<object>;
  /** What a request that cannot be read is counted as. The default is `events`. */
  signal?: Signal;
  /** For clients that expect a refusal in a shape of their own. */
  refusalBody?: (refusal: Refusal, request: IngestRequest, reply: FastifyReply) => object;
  takesBeacons?: boolean;
}

/** What all wire formats have in common: CORS, keys, raw bodies and refusals. */
export interface Door {
  post(url: string, route: Route): void;
  authenticate(request: IngestRequest, key: string | undefined, projectId?: number): Promise<IngestProject>;
  body(request: IngestRequest): Promise<Buffer>;
}

export function openDoor(scope: FastifyInstance, deps: { keys: KeyDirectory; counts: Counts; log: Logger }): Door {
  const decompressions = pLimit(CONCURRENT_DECOMPRESSIONS);

  scope.decorateRequest('sender');
  scope.decorateRequest('declaredType');
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: LIMITS.requestBytes }, (_request, body, done) =>
    done(null, body),
  );

  function toRefusal(error: FastifyError, { sender }: FastifyRequest, signal: Signal): Refusal {
    if (error instanceof Refusal) {
      // Its body is not read, so such a request counts as one item.
      if (sender && (error.code === 'revoked_key' || error.code === 'origin_not_allowed'))
        deps.counts.drop(sender.id, signal, error.code);
      return error;
    }
    const fault = error instanceof PayloadError ? error : transportFault(error);
    if (!fault) {
      deps.log.error({ err: error }, 'Failed to take a request');
      return new Refusal(500, 'internal_error', 'Errata failed to take the request; its log has the cause.');
    }
    if (sender) deps.counts.drop(sender.id, signal, fault.reason, fault.count);
    return refusalFor(fault);
  }

  const door: Door = {
    post(url, { key, handle, signal = 'events', refusalBody = plainRefusalBody, takesBeacons }) {
      scope.options(url, (request, reply) =>
        reply.headers(preflightHeaders(request.headers, takesBeacons)).code(204).send(),
      );
      const onRequest = async (request: IngestRequest, reply: FastifyReply): Promise<void> => {
        reply.headers(CORS);
        request.declaredType = request.headers['content-type'];
        // SDKs send any content type, or none, and Fastify would refuse a malformed one.
        delete request.headers['content-type'];
        const presented = key(request);
        if (presented) await door.authenticate(request, presented);
      };
      const errorHandler = (error: FastifyError, request: IngestRequest, reply: FastifyReply): void => {
        const refusal = toRefusal(error, request, signal);
        reply
          .code(refusal.status)
          .headers({ ...refusal.headers, 'x-sentry-error': refusal.message.replace(/[^ -~]/g, '?') })
          .send(refusalBody(refusal, request, reply));
      };
      scope.post(url, { onRequest, errorHandler }, handle);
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
      request.sender = project;
      checkKey(project.key, request.headers.origin);
      return project;
    },

    body: ({ body = Buffer.alloc(0), headers }) => decompressions(() => decompress(body, headers['content-encoding'])),
  };
  return door;
}

export function arrivalOf(request: IngestRequest, project: IngestProject): Arrival {
  return { projectId: project.id, receivedAt: Date.now(), clientIp: request.ip, origin: { service: project.slug } };
}

export function headerOf(request: IngestRequest, name: string): string | undefined {
  const value = request.headers[name];
  return Array.isArray(value) ? value[0] : value;
}

function checkKey({ expiresAt, allowedOrigins }: IngestKey, origin: string | undefined): void {
  if (expiresAt !== null && expiresAt <= Date.now())
    throw new Refusal(401, 'revoked_key', "The key has been revoked; use the project's current DSN.");
  if (!isAllowedOrigin(origin, allowedOrigins))
    throw new Refusal(403, 'origin_not_allowed', "The page's origin is not among those that the key allows.");
}

function plainRefusalBody({ message, code }: Refusal): object {
  return { detail: message, error: code };
}

function transportFault(error: FastifyError): PayloadError | undefined {
  if (error.statusCode === 413) return tooLarge('The request', LIMITS.requestBytes);
  if (error.statusCode === 400) return new PayloadError('malformed', 'The body of the request is incomplete.');
  return undefined;
}
