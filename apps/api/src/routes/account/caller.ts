import { Type } from 'typebox';
import { Scope } from '@errata/db';
import { projectsOf } from '../../access/guard';
import type { Api, Deps } from '../../http/api';
import { Problem } from '../../http/problem';
import { Choice, Id, NoContent, Time } from '../../http/schemas';

const MAX_PROJECTS = 1000;

const Caller = Type.Object({
  kind: Choice(['session', 'token', 'secret_key']),
  scopes: Type.Array(Choice(Object.values(Scope))),
  email: Type.Optional(Type.String()),
  token: Type.Optional(Type.Object({ name: Type.String(), prefix: Type.String(), expiresAt: Time })),
  projects: Type.Array(Type.Object({ id: Id, slug: Type.String(), org: Type.String() }), {
    description: `The first ${MAX_PROJECTS} that the credential reaches`,
  }),
});

/** What any credential may do about itself, whatever its scopes. */
export function callerRoutes(api: Api, { db }: Deps): void {
  const config = { access: 'any' } as const;

  api.get(
    '/api/v1/caller',
    { config, schema: { summary: 'Describe the credential that asks', response: { 200: Caller } } },
    async (request) => {
      const { caller } = request;
      const user = 'userId' in caller ? await db.prisma.user.findUnique({ where: { id: caller.userId } }) : null;
      const token = 'tokenId' in caller ? await db.prisma.token.findUnique({ where: { id: caller.tokenId } }) : null;
      const projects = await db.prisma.project.findMany({
        where: projectsOf(request),
        include: { organization: true },
        orderBy: { id: 'asc' },
        take: MAX_PROJECTS,
      });
      return {
        ...caller,
        email: user?.email,
        token: token ?? undefined,
        projects: projects.map(({ id, slug, organization }) => ({ id, slug, org: organization.slug })),
      };
    },
  );

  api.delete(
    '/api/v1/caller/token',
    { config, schema: { summary: 'Revoke the token that asks', response: { 204: NoContent } } },
    async ({ caller }, reply) => {
      if (caller.kind !== 'token') throw new Problem(403, 'Only a personal token can revoke itself.');
      await db.prisma.token.deleteMany({ where: { id: caller.tokenId } });
      return reply.code(204).send(null);
    },
  );
}
