import type { FastifyReply } from 'fastify';
import {
  decodeEnvelope,
  decodeStoreRequest,
  parseDsn,
  readEnvelopeHeader,
  sentryKey,
  type Decoded,
} from '@errata/protocols';
import { arrivalOf, headerOf, type Door, type IngestRequest } from './door';
import type { ErrorIntake } from './error-intake';
import type { IngestProject } from './keys';
import type { LogIntake } from './log-intake';
import { Refusal, type Headers } from './refusal';

export function sentryRoutes(door: Door, errors: ErrorIntake, logs: LogIntake): void {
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
    reply.headers(await take(project, decoded));
    return { id: decoded.events[0]?.eventId ?? envelope.eventId };
  }

  async function takeEvent(request: IngestRequest, reply: FastifyReply): Promise<{ id?: string }> {
    const project = await door.authenticate(request, keyOf(request));
    const decoded = await decodeStoreRequest(await door.body(request), arrivalOf(request, project));
    reply.headers(await take(project, decoded));
    return { id: decoded.events[0]?.eventId };
  }

  /** An envelope's events and its logs and spans are each taken, whatever becomes of the other. */
  async function take(project: IngestProject, decoded: Decoded): Promise<Headers> {
    if (!decoded.entries) return errors.takeSent(project, decoded);
    const [events, entries] = await Promise.allSettled([
      errors.takeSent(project, decoded),
      logs(project, decoded.entries),
    ]);
    const hasEvents = decoded.events.length > 0;
    if (events.status === 'rejected' && hasEvents) throw events.reason;
    if (entries.status === 'fulfilled')
      return events.status === 'fulfilled' && hasEvents ? events.value : entries.value;
    const refusal: unknown = entries.reason;
    if (!(hasEvents && refusal instanceof Refusal && refusal.status === 429)) throw refusal;
    // The event was accepted, and the SDKs obey this header on a 200 too.
    return { 'x-sentry-rate-limits': refusal.headers['x-sentry-rate-limits'] ?? '' };
  }
}

function keyOf(request: IngestRequest, dsnKey?: string): string | undefined {
  const query = [request.query.sentry_key].flat()[0];
  return sentryKey({ query, header: headerOf(request, 'x-sentry-auth') ?? request.headers.authorization, dsnKey });
}
