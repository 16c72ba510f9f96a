import { Type } from 'typebox';
import { Scope } from '@errata/db';
import { userIdOf } from '../../access/guard';
import { DEFAULT_TOKEN_DAYS, issueToken } from '../../access/tokens';
import type { Api, Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Choice, Id, Name, NoContent, Nullable, Time } from '../../http/schemas';

const Scopes = Type.Array(Choice(Object.values(Scope)), { minItems: 1, uniqueItems: true });
const Token = Type.Object({
  id: Id,
  name: Type.String(),
  prefix: Type.String(),
  scopes: Scopes,
  createdAt: Time,
  expiresAt: Time,
  lastUsedAt: Nullable(Time),
});

export function tokenRoutes(api: Api, { db }: Deps): void {
  api.get(
    '/api/v1/tokens',
    {
      config: { access: 'read' },
      schema: { summary: 'List your tokens', querystring: PageQuery, response: { 200: Type.Array(Token) } },
    },
    (request, reply) =>
      pageById(reply, request.query, { userId: userIdOf(request) }, (args) => db.prisma.token.findMany(args)),
  );

  api.post(
    '/api/v1/tokens',
    {
      config: { access: 'write' },
      schema: {
        summary: 'Create a token, which is shown this once',
        body: Type.Object({
          name: Name,
          scopes: Type.Optional(Scopes),
          expiresInDays: Type.Optional(
            Type.Integer({ minimum: 1, maximum: 365, description: `Defaults to ${DEFAULT_TOKEN_DAYS}` }),
          ),
        }),
        response: { 201: Type.Object({ ...Token.properties, token: Type.String() }) },
      },
    },
    async (request, reply) => {
      const { name, scopes = request.caller.scopes, expiresInDays = DEFAULT_TOKEN_DAYS } = request.body;
      const beyond = scopes.find((scope) => !request.caller.scopes.includes(scope));
      if (beyond) throw new Problem(403, `A token cannot grant the "${beyond}" scope, which it lacks itself.`);
      const token = await db.prisma.$transaction((tx) =>
        issueToken(tx, userIdOf(request), { name, scopes, expiresInDays }),
      );
      return reply.code(201).send(token);
    },
  );

  api.delete(
    '/api/v1/tokens/:tokenId',
    {
      config: { access: 'write' },
      schema: { summary: 'Revoke a token', params: Type.Object({ tokenId: Id }), response: { 204: NoContent } },
    },
    async (request, reply) => {
      const { count } = await db.prisma.token.deleteMany({
        where: { id: request.params.tokenId, userId: userIdOf(request) },
      });
      found(count || null, 'token');
      return reply.code(204).send(null);
    },
  );
}
