import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import { renewDefaultRecipients } from '@errata/alerts';
import type { Database, Role } from '@errata/db';
import { userIdOf } from '../../access/guard';
import { isAtLeast, requireRole, RoleName } from '../../access/roles';
import { ORG, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Id, NoContent } from '../../http/schemas';
import { OrgParams } from './schemas';

const Member = Type.Object({ id: Id, email: Type.String(), role: RoleName });
const MemberParams = Type.Object({ ...OrgParams.properties, userId: Id });

export function memberRoutes(api: Api, { db }: Deps): void {
  const config = { access: 'write', role: 'admin' } as const;

  api.get(
    `${ORG}/members`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'List the members',
        params: OrgParams,
        querystring: PageQuery,
        response: { 200: Type.Array(Member) },
      },
    },
    async ({ organization, query }, reply) => {
      const where = { organizationId: organization.id };
      const users = await pageById(reply, query, { memberships: { some: where } }, (args) =>
        db.prisma.user.findMany({ ...args, include: { memberships: { where } } }),
      );
      return users.flatMap(({ id, email, memberships }) => memberships.map(({ role }) => ({ id, email, role })));
    },
  );

  api.patch(
    `${ORG}/members/:userId`,
    {
      config,
      schema: {
        summary: "Change a member's role",
        params: MemberParams,
        body: Type.Object({ role: RoleName }),
        response: { 200: Member },
      },
    },
    async (request) => {
      const [{ userId }, { role }] = [request.params, request.body];
      requireRole(request.role, role);
      return { id: userId, email: await changeMembership(db, request, userId, role), role };
    },
  );

  api.delete(
    `${ORG}/members/:userId`,
    { config, schema: { summary: 'Remove a member', params: MemberParams, response: { 204: NoContent } } },
    async (request, reply) => {
      await changeMembership(db, request, request.params.userId, undefined);
      return reply.code(204).send(null);
    },
  );

  api.delete(
    `${ORG}/membership`,
    {
      config: { access: 'write', role: 'viewer' },
      schema: { summary: 'Leave an organisation', params: OrgParams, response: { 204: NoContent } },
    },
    async (request, reply) => {
      await changeMembership(db, request, userIdOf(request), undefined);
      return reply.code(204).send(null);
    },
  );
}

/** Without a role, the member is removed. Gives the member's email. */
function changeMembership(
  db: Database,
  request: FastifyRequest,
  userId: number,
  role: Role | undefined,
): Promise<string> {
  const organizationId = request.organization.id;
  const where = { organizationId, userId };
  return db.prisma.$transaction(async (tx) => {
    // Or two owners could each step down, counting on the other.
    await tx.$executeRaw`SELECT FROM organizations WHERE id = ${organizationId} FOR NO KEY UPDATE`;
    const before = found(await tx.membership.findFirst({ where, include: { user: true } }), 'member');
    requireRole(request.role, before.role);

    if (role) {
      await tx.membership.updateMany({ where, data: { role } });
    } else {
      await tx.membership.deleteMany({ where });
      await tx.issue.updateMany({
        where: { assigneeId: userId, project: { organizationId } },
        data: { assigneeId: null },
      });
    }
    if ((await tx.membership.count({ where: { organizationId, role: 'owner' } })) === 0)
      throw new Problem(409, 'An organisation needs an owner; make someone else one first.');
    // Their own invitations would be a way back in.
    if (!role || !isAtLeast(role, before.role))
      await tx.invitation.deleteMany({ where: { organizationId, inviterId: userId } });
    await renewDefaultRecipients(tx, organizationId);
    return before.user.email;
  });
}
