import type { FastifyReply } from 'fastify';
import { Type, type Static } from 'typebox';
import type { Prisma } from '@errata/db';
import { userIdOf } from '../../access/guard';
import { ORG, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { AnyObject, Id, Nullable, Time } from '../../http/schemas';
import { OrgParams } from './schemas';

const Entry = Type.Object({
  id: Id,
  createdAt: Time,
  actor: Type.String({ description: "A user's email, or a project's key" }),
  userId: Nullable(Id),
  credential: Type.String({ description: 'session, token, secret_key or command_line' }),
  address: Nullable(Type.String()),
  action: Type.String(),
  route: Type.String(),
  target: AnyObject,
  fields: AnyObject,
});
const Query = Type.Object({ ...PageQuery.properties, userId: Type.Optional(Id), projectId: Type.Optional(Id) });
const response = { 200: Type.Array(Entry) };

export function auditLogRoutes(api: Api, { db }: Deps): void {
  async function list(
    reply: FastifyReply,
    query: Static<typeof PageQuery>,
    AND: Prisma.AuditEntryWhereInput,
  ): Promise<Static<typeof Entry>[]> {
    const entries = await pageById(reply, query, { AND }, (args) => db.prisma.auditEntry.findMany(args));
    return entries.map((entry) => ({ ...entry, target: entry.target as object, fields: entry.fields as object }));
  }

  api.get(
    `${ORG}/audit-log`,
    {
      config: { access: 'read', role: 'admin' },
      schema: { summary: 'List who changed what, newest first', params: OrgParams, querystring: Query, response },
    },
    ({ organization, query }, reply) => {
      const target = query.projectId === undefined ? undefined : { path: ['projectId'], equals: query.projectId };
      return list(reply, query, { organizationId: organization.id, userId: query.userId, target });
    },
  );

  api.get(
    '/api/v1/me/audit-log',
    {
      config: { access: 'read' },
      schema: { summary: 'List the sign-ins and changes of your own account', querystring: PageQuery, response },
    },
    (request, reply) => list(reply, request.query, { organizationId: null, userId: userIdOf(request) }),
  );
}
