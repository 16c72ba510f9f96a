import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Database } from '@errata/db';
import type { Deps } from '../http/api';
import { withoutSecrets } from './audit-fields';
import type { Caller } from './callers';
import { organizationIdOf } from './guard';
import { queueFor } from './project-queue';
import { changesSomething } from './roles';

declare module 'fastify' {
  interface FastifyContextConfig {
    /**
     * A changing route runs whole in one transaction with its audit entry. One with slow work, which must not hold a
     * connection, is `manual` and passes the change alone to `audited`. One that changes nothing that lasts is `none`.
     */
    audit?: 'manual' | 'none';
    /** The change takes the lock on its project's issues, which long work may be holding. */
    locksIssues?: boolean;
  }
}

/** Runs a change in whatever transaction the caller needs it to have. */
export type Commit = (change: () => Promise<unknown>) => Promise<unknown>;

const recorded = new WeakSet<FastifyRequest>();

/** Gives every changing route its audit entry, so that no route has to remember to. */
export function auditChanges(scope: FastifyInstance, deps: Deps): void {
  scope.addHook('onRoute', (route) => {
    const { handler, config = {} } = route;
    const isChange = [route.method].flat().some((method) => changesSomething(method, config));
    // A public route has nobody to record, until it signs someone in.
    if (!isChange || config.audit === 'none' || config.access === 'public') return;

    route.handler = async function (request, reply) {
      const handle = (): Promise<unknown> => withoutSending(reply, () => handler.call(this, request, reply));
      if (config.audit !== 'manual') return reply.send(await audited(deps, reply, handle));
      const payload = await handle();
      // It may have found nothing left to change.
      await audit(deps, request);
      return reply.send(payload);
    };
  });
}

/** Commits a change together with the request's audit entry, or neither. `action` is by default the route's summary. */
export async function audited<Result>(
  deps: Deps,
  reply: FastifyReply,
  change: () => Promise<Result>,
  action?: string,
): Promise<Result> {
  const { request } = reply;
  // The operator's resolver may be slow, so it is asked before any lock is taken.
  const isImmutable = await hasImmutableLog(deps, request);
  const commit = (): Promise<Result> =>
    deps.db.atomically(async () => {
      const result = await change();
      await audit(deps, request, { action, isImmutable, id: reply.statusCode === 200 ? undefined : idOf(result) });
      return result;
    });
  return request.routeOptions.config.locksIssues ? queueFor(request.project.id, commit) : commit();
}

/** Writes the request's one entry. A route calls it ahead of a step that no rollback can undo. */
export async function audit(
  deps: Deps,
  request: FastifyRequest,
  known: { action?: string; isImmutable?: boolean; id?: number } = {},
): Promise<void> {
  if (recorded.has(request)) return;
  recorded.add(request);
  const { db } = deps;
  const { caller, routeOptions } = request;
  const route = `${request.method} ${routeOptions.url}`;
  // An organisation that has just been deleted has no log, so that goes to its owner's own.
  const [organization] = await db.query<{ id: number }>('SELECT id FROM organizations WHERE id = $1 FOR KEY SHARE', [
    organizationIdOf(request),
  ]);
  await db.prisma.auditEntry.create({
    data: {
      organizationId: organization?.id,
      userId: 'userId' in caller ? caller.userId : undefined,
      actor: await nameOf(db, caller),
      credential: caller.kind,
      address: request.ip,
      action: known.action ?? routeOptions.schema?.summary?.split(/[;,] /)[0] ?? route,
      route,
      target: withoutSecrets({ ...(request.params as object), id: known.id }),
      fields: withoutSecrets(request.body),
      isImmutable: organization !== undefined && (known.isImmutable ?? (await hasImmutableLog(deps, request))),
    },
  });
}

/** Gives what the handler returns, where `return reply.send(payload)` only returns: no answer precedes its commit. */
async function withoutSending(reply: FastifyReply, handle: () => unknown): Promise<unknown> {
  Object.assign(reply, { send: (payload: unknown) => payload });
  try {
    return await handle();
  } finally {
    Reflect.deleteProperty(reply, 'send');
  }
}

/** Nothing while the request has no organisation. */
async function hasImmutableLog({ capabilities }: Deps, request: FastifyRequest): Promise<boolean | undefined> {
  const organizationId = organizationIdOf(request);
  return organizationId === undefined ? undefined : capabilities.has(organizationId, 'audit.immutable');
}

async function nameOf(db: Database, caller: Caller): Promise<string> {
  if (caller.kind === 'secret_key') return `key ${caller.keyId} of project ${caller.projectId}`;
  return (await db.prisma.user.findUniqueOrThrow({ where: { id: caller.userId } })).email;
}

function idOf(created: unknown): number | undefined {
  const { id }: { id?: unknown } = (typeof created === 'object' && created) || {};
  return typeof id === 'number' ? id : undefined;
}
