import multipart from '@fastify/multipart';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { inMiB } from '../../bundles/limits';
import { Problem } from '../../http/problem';

const MAX_PARTS = 100;
const MAX_FIELD_BYTES = 4096;

export interface FormPart {
  name: string;
  fileName?: string;
  content: Buffer;
}

/** Prepares a scope for other products' uploaders, whose routes stay out of the OpenAPI document. */
export async function serveForeignUploaders(scope: FastifyInstance): Promise<void> {
  await scope.register(multipart);
  scope.addHook('onRoute', (route) => void (route.schema = { ...route.schema, hide: true }));

  // sentry-cli shows a reason only if it is typed as plain JSON, and LogTide's uploader looks for it in `message`.
  scope.addHook('onSend', async (_request, reply, payload) => {
    if (reply.statusCode < 400 || typeof payload !== 'string') return payload;
    const problem = JSON.parse(payload) as { detail?: string };
    reply.type('application/json');
    return JSON.stringify({ ...problem, message: problem.detail });
  });
}

/** The parts of a multipart body, which together may hold `maxBytes`. */
export async function readForm(request: FastifyRequest, maxBytes: number): Promise<FormPart[]> {
  if (!request.isMultipart()) throw new Problem(415, 'The body must be multipart/form-data.');
  const parts: FormPart[] = [];
  const limits = { parts: MAX_PARTS, fieldSize: MAX_FIELD_BYTES, fileSize: maxBytes + 1 };
  let total = 0;
  try {
    for await (const part of request.parts({ limits })) {
      const pieces: Buffer[] = [];
      for await (const piece of part.type === 'file' ? part.file : [Buffer.from(String(part.value))]) {
        total += (piece as Buffer).length;
        if (total > maxBytes) throw new Problem(413, `The upload may hold ${inMiB(maxBytes)}.`);
        pieces.push(piece as Buffer);
      }
      const fileName = part.type === 'file' ? part.filename : undefined;
      parts.push({ name: part.fieldname, fileName, content: Buffer.concat(pieces) });
    }
  } catch (error) {
    // The rest is discarded; left unread, it would keep the client from ever getting to the answer.
    request.raw.unpipe().resume();
    if (!(error instanceof Error) || 'statusCode' in error) throw error;
    throw new Problem(400, `The multipart body is malformed: ${error.message}.`);
  }
  return parts;
}
