import { Type } from 'typebox';
import { RateLimiter } from '@errata/service';
import { limitAttempts } from '../../access/attempts';
import { hashPassword } from '../../access/passwords';
import { startSession } from '../../access/sessions';
import { canonicalEmail, createUser, Email, NewPassword } from '../../access/users';
import type { Api, Deps } from '../../http/api';
import { Problem } from '../../http/problem';
import { Name } from '../../http/schemas';
import { createOrganization } from '../../organizations';

const PER_MINUTE = 10;

export function signUpRoutes(api: Api, deps: Deps): void {
  const limiter = new RateLimiter(deps.runtime.redis(), 'sign-up', 60);

  api.post(
    '/api/v1/sign-up',
    {
      config: { access: 'public' },
      schema: {
        summary: 'Sign up, with an organisation of your own, and get a session cookie',
        body: Type.Object({ email: Email, password: NewPassword, organizationName: Name }),
        response: { 201: Type.Object({ org: Type.String() }) },
      },
    },
    async (request, reply) => {
      if (!deps.settings.openSignUp) throw new Problem(403, 'Sign-up is closed; ask an admin for an invitation.');
      await limitAttempts(reply, limiter.take(request.ip, 1, PER_MINUTE));
      const { email, password, organizationName } = request.body;
      const passwordHash = await hashPassword(password);
      const user = await deps.db.prisma.$transaction(async (tx) => {
        const created = await createUser(tx, { email: canonicalEmail(email), passwordHash });
        request.organization = await createOrganization(tx, created.id, organizationName);
        return created;
      });
      await startSession(deps, reply, user.id);
      return reply.code(201).send({ org: request.organization.slug });
    },
  );
}
