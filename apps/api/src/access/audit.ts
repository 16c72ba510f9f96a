import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Database } from '@errata/db';
import type { Deps } from '../http/api';
import { withoutSecrets } from './audit-fields';
import type { Caller } from './callers';
import { organizationIdOf } from './guard';
import { changesSomething } from './roles';

/** These change nothing that lasts: a chunk counts once its bundle is assembled. */
const WITHOUT_EFFECT = /\/(?:preview|chunk-upload)$/;

/** Records every change that succeeds, before it is answered, so that no route has to remember to. */
export function auditChanges(scope: FastifyInstance, deps: Deps): void {
  async function onSend(request: FastifyRequest, reply: FastifyReply, payload: unknown): Promise<unknown> {
    if (reply.statusCode < 300) await audit(deps, request, reply.statusCode === 200 ? undefined : createdId(payload));
    return payload;
  }

  scope.addHook('onRoute', (route) => {
    const isChange = [route.method].flat().some((method) => changesSomething(method, route.config ?? {}));
    if (isChange && !WITHOUT_EFFECT.test(route.url)) route.onSend = [route.onSend ?? [], onSend].flat();
  });
}

/** The change has been made, so a failure here is logged and not answered. */
export async function audit({ db, capabilities, log }: Deps, request: FastifyRequest, id?: number): Promise<void> {
  const { caller } = request as Partial<FastifyRequest>;
  if (!caller) return;
  const route = `${request.method} ${request.routeOptions.url}`;
  const entry = {
    userId: 'userId' in caller ? caller.userId : undefined,
    credential: caller.kind,
    address: request.ip,
    action: request.routeOptions.schema?.summary?.split(/[;,] /)[0] ?? route,
    route,
    target: withoutSecrets({ ...(request.params as object), id }),
    fields: withoutSecrets(request.body),
  };
  try {
    // An organisation that has just been deleted has no log, so that goes to its owner's own.
    const organization = await db.prisma.organization.findUnique({ where: { id: organizationIdOf(request) ?? 0 } });
    const isImmutable = organization !== null && (await capabilities.has(organization.id, 'audit.immutable'));
    const actor = await nameOf(db, caller);
    await db.prisma.auditEntry.create({ data: { ...entry, organizationId: organization?.id, actor, isImmutable } });
  } catch (error) {
    log.error({ err: error, entry }, 'Could not write to the audit log');
  }
}

async function nameOf(db: Database, caller: Caller): Promise<string> {
  if (caller.kind === 'secret_key') return `key ${caller.keyId} of project ${caller.projectId}`;
  return (await db.prisma.user.findUniqueOrThrow({ where: { id: caller.userId } })).email;
}

function createdId(payload: unknown): number | undefined {
  if (typeof payload !== 'string' || !payload.startsWith('{')) return undefined;
  const { id } = JSON.parse(payload) as { id?: unknown };
  return typeof id === 'number' ? id : undefined;
}
