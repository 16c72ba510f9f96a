import { arguslogKey, decodeArguslogEvent } from '@errata/protocols';
import { arrivalOf, headerOf, type Door, type IngestRequest } from './door';
import type { ErrorIntake } from './error-intake';

export function arguslogRoutes(door: Door, errors: ErrorIntake): void {
  const key = (request: IngestRequest): string | undefined => arguslogKey(headerOf(request, 'x-arguslog-auth'));

  door.post('/api/:projectId(^\\d+$)/events', {
    key,
    async handle(request, reply) {
      const project = await door.authenticate(request, key(request));
      const decoded = decodeArguslogEvent(await door.body(request), arrivalOf(request, project));
      reply.headers(await errors.takeSent(project, decoded)).code(202);
      return { eventId: decoded.events[0]?.eventId };
    },
  });
}
