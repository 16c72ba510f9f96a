import type { FastifyReply } from 'fastify';
import { decodeEnvelope, decodeStoreRequest, parseDsn, readEnvelopeHeader, sentryKey } from '@errata/protocols';
import { arrivalOf, headerOf, type Door, type IngestRequest } from './door';
import type { ErrorIntake } from './error-intake';

export function sentryRoutes(door: Door, errors: ErrorIntake): void {
  door.post('/api/:projectId(^\\d+$)/envelope', { key: keyOf, handle: takeEnvelope });
  door.post('/api/:projectId(^\\d+$)/store', { key: keyOf, handle: takeEvent });
  // A Content Security Policy's `report-uri` can point here.
  door.post('/api/:projectId(^\\d+$)/security', { key: keyOf, handle: takeEvent });
  // An SDK's `tunnel` option can point straight here: the envelope's DSN names the project.
  door.post('/tunnel', { key: keyOf, handle: takeEnvelope });

  async function takeEnvelope(request: IngestRequest, reply: FastifyReply): Promise<{ id?: string }> {
    const envelope = readEnvelopeHeader(await door.body(request));
    const dsn = parseDsn(envelope.dsn);
    const project = await door.authenticate(
      request,
      keyOf(request, dsn?.key),
      Number(request.params.projectId ?? dsn?.projectId),
    );
    const decoded = decodeEnvelope(envelope, arrivalOf(request, project));
    reply.headers(await errors.takeSent(project, decoded));
    return { id: decoded.events[0]?.eventId ?? envelope.eventId };
  }

  async function takeEvent(request: IngestRequest, reply: FastifyReply): Promise<{ id?: string }> {
    const project = await door.authenticate(request, keyOf(request));
    const decoded = await decodeStoreRequest(await door.body(request), arrivalOf(request, project));
    reply.headers(await errors.takeSent(project, decoded));
    return { id: decoded.events[0]?.eventId };
  }
}

function keyOf(request: IngestRequest, dsnKey?: string): string | undefined {
  const query = [request.query.sentry_key].flat()[0];
  return sentryKey({ query, header: headerOf(request, 'x-sentry-auth') ?? request.headers.authorization, dsnKey });
}
