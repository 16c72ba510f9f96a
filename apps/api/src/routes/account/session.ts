import { randomBytes } from 'node:crypto';
import { Type } from 'typebox';
import { credentialHash } from '@errata/db';
import { RateLimiter } from '@errata/service';
import { limitAttempts } from '../../access/attempts';
import { SESSION_COOKIE } from '../../access/callers';
import { userIdOf } from '../../access/guard';
import { verifyPassword } from '../../access/passwords';
import type { Api, Deps } from '../../http/api';
import { Problem } from '../../http/problem';
import { Id, NoContent } from '../../http/schemas';

const SESSION_DAYS = 30;
const ATTEMPTS_PER_MINUTE = { email: 10, address: 60 };

const Me = Type.Object({
  id: Id,
  email: Type.String(),
  organizations: Type.Array(Type.Object({ slug: Type.String(), name: Type.String(), role: Type.String() })),
});

export function sessionRoutes(api: Api, { db, runtime, publicUrl }: Deps): void {
  const limiter = new RateLimiter(runtime.redis(), 'sign-in', 60);
  const cookie = { path: '/', httpOnly: true, sameSite: 'lax', secure: publicUrl.startsWith('https:') } as const;

  api.post(
    '/api/v1/session',
    {
      config: { access: 'public' },
      schema: {
        summary: 'Sign in, and get a session cookie',
        body: Type.Object({ email: Type.String({ maxLength: 320 }), password: Type.String({ maxLength: 1024 }) }),
        response: { 204: NoContent },
      },
    },
    async (request, reply) => {
      const email = request.body.email.trim().toLowerCase();
      await limitAttempts(
        reply,
        limiter.take(credentialHash(email), 1, ATTEMPTS_PER_MINUTE.email),
        limiter.take(request.ip, 1, ATTEMPTS_PER_MINUTE.address),
      );

      const user = await db.prisma.user.findUnique({ where: { email } });
      const isRight = await verifyPassword(request.body.password, user?.passwordHash);
      if (!user || !isRight) throw new Problem(401, 'The email or the password is wrong.');

      const secret = randomBytes(32).toString('base64url');
      const expiresAt = new Date(Date.now() + SESSION_DAYS * 86_400_000);
      await db.prisma.session.create({ data: { hash: credentialHash(secret), userId: user.id, expiresAt } });
      return reply
        .setCookie(SESSION_COOKIE, secret, { ...cookie, expires: expiresAt })
        .code(204)
        .send(null);
    },
  );

  api.delete(
    '/api/v1/session',
    { config: { access: 'public' }, schema: { summary: 'Sign out', response: { 204: NoContent } } },
    async (request, reply) => {
      await db.prisma.session.deleteMany({ where: { hash: credentialHash(request.cookies[SESSION_COOKIE] ?? '') } });
      return reply.clearCookie(SESSION_COOKIE, cookie).code(204).send(null);
    },
  );

  api.get(
    '/api/v1/me',
    { config: { access: 'any' }, schema: { summary: 'The caller', response: { 200: Me } } },
    async (request) => {
      const include = { memberships: { include: { organization: true } } };
      const { id, email, memberships } = await db.prisma.user.findUniqueOrThrow({
        where: { id: userIdOf(request) },
        include,
      });
      return { id, email, organizations: memberships.map(({ role, organization }) => ({ ...organization, role })) };
    },
  );
}
