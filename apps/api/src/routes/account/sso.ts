import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { Value } from 'typebox/value';
import { audited } from '../../access/audit';
import { userIdOf } from '../../access/guard';
import { OidcProvider } from '../../access/oidc';
import { describeFailure } from '../../access/oidc-failure';
import { cookieOptions, signedInUserId, signWithSession, startSession } from '../../access/sessions';
import { admit, connect } from '../../access/sso-accounts';
import type { Api, Deps } from '../../http/api';
import { Problem } from '../../http/problem';
import { NoContent } from '../../http/schemas';

const SSO = '/api/v1/sso';
const CONNECTION = '/api/v1/me/sso';
const COOKIE = 'errata_sso';
const VALID_SECONDS = 600;
const NOT_SET_UP = 'Single sign-on is not set up on this server.';

const Start = Type.Object({
  next: Type.Optional(Type.String({ maxLength: 1000, pattern: '^/[!-~]*$', description: 'The page to end on' })),
  invitation: Type.Optional(Type.String({ maxLength: 100, description: "The token in an invitation's link" })),
});
const Flow = Type.Object({
  ...Start.properties,
  state: Type.String(),
  nonce: Type.String(),
  verifier: Type.String(),
  /** Set if a signed-in user is connecting the provider. */
  sessionMark: Type.Optional(Type.String()),
});

type Flow = Static<typeof Flow>;

export function ssoRoutes(api: Api, deps: Deps): void {
  const { db, log, settings, publicUrl } = deps;
  const provider = settings.oidc && new OidcProvider(settings.oidc, `${publicUrl}${SSO}/callback`);
  const cookie = { ...cookieOptions(publicUrl), path: SSO };
  const options = { config: { access: 'public' }, exposeHeadRoute: false, errorHandler } as const;

  async function ask<Answer>(
    question: (provider: OidcProvider) => Promise<Answer>,
    secrets: string[] = [],
  ): Promise<Answer> {
    if (!provider) throw new Problem(404, NOT_SET_UP);
    return question(provider).catch(async (error: unknown) => {
      const cause = await describeFailure(error, [settings.oidc?.clientSecret ?? '', ...secrets]);
      log.warn({ cause }, 'Single sign-on failed');
      throw new Problem(400, "The provider did not confirm the sign-in; the server's log has the cause.");
    });
  }

  function remember(reply: FastifyReply, flow: Flow): void {
    reply.setCookie(COOKIE, Buffer.from(JSON.stringify(flow)).toString('base64url'), {
      ...cookie,
      maxAge: VALID_SECONDS,
    });
  }

  /** Another site may be able to plant the flow's cookie, but not with the mark of the victim's session. */
  async function connectingUserId(request: FastifyRequest, { state, sessionMark }: Flow): Promise<number> {
    const userId = await signedInUserId(db, request);
    if (userId && sessionMark === signWithSession(request, state)) return userId;
    throw new Problem(403, 'The session that asked to connect the provider has ended; try again.');
  }

  /** A browser is shown the reason on the page that it came from, and anything else gets the usual problem document. */
  function errorHandler(error: FastifyError, { headers, cookies }: FastifyRequest, reply: FastifyReply): void {
    if (!(error instanceof Problem && headers.accept?.includes('text/html'))) throw error;
    const page = readFlow(cookies[COOKIE])?.sessionMark ? '/account' : '/sign-in';
    reply.redirect(`${publicUrl}${page}?ssoError=${encodeURIComponent(error.message)}`);
  }

  api.get(
    `${SSO}/start`,
    { ...options, schema: { summary: 'Send the browser to the OpenID Connect provider', querystring: Start } },
    async ({ query: { next, invitation } }, reply) => {
      const { url, checks } = await ask((provider) => provider.begin());
      remember(reply, { next, invitation, ...checks });
      return reply.redirect(url);
    },
  );

  api.get(
    `${SSO}/callback`,
    { ...options, schema: { summary: 'Sign in through the provider; a refusal leads to /sign-in?ssoError=' } },
    async (request, reply) => {
      const flow = readFlow(request.cookies[COOKIE]);
      if (!flow) throw new Problem(400, 'The sign-in took too long, or began in another browser; try again.');
      reply.clearCookie(COOKIE, cookie);
      const { search, searchParams } = new URL(request.url, publicUrl);
      const claims = await ask((provider) => provider.finish(search, flow), searchParams.getAll('code'));

      if (flow.sessionMark === undefined) {
        const visitor = { signedInAs: await signedInUserId(db, request), invitation: flow.invitation };
        await audited(deps, reply, async () => startSession(deps, reply, await admit(deps, claims, visitor)));
      } else {
        const userId = await connectingUserId(request, flow);
        request.caller = { kind: 'session', userId, scopes: [] };
        await audited(deps, reply, () => connect(deps, claims, userId), 'Connect single sign-on');
      }
      return reply.redirect(publicUrl + (flow.next ?? '/'));
    },
  );

  api.post(
    CONNECTION,
    {
      config: { access: 'any', audit: 'none' },
      schema: {
        summary: 'Start to connect single sign-on to your account (session only)',
        response: { 200: Type.Object({ url: Type.String({ description: 'Where to send the browser' }) }) },
      },
    },
    async (request, reply) => {
      requireSession(request);
      if (!provider) throw new Problem(409, NOT_SET_UP);
      const { url, checks } = await ask((provider) => provider.begin());
      remember(reply, { next: '/account', sessionMark: signWithSession(request, checks.state), ...checks });
      return { url };
    },
  );

  api.delete(
    CONNECTION,
    {
      config: { access: 'any' },
      schema: { summary: 'Disconnect single sign-on', description: 'Session only', response: { 204: NoContent } },
    },
    async (request, reply) => {
      requireSession(request);
      const userId = userIdOf(request);
      if ((await db.prisma.user.findUniqueOrThrow({ where: { id: userId } })).passwordHash === null)
        throw new Problem(409, 'You would have no way to sign in; first get a password by resetting it.');
      await db.prisma.identity.deleteMany({ where: { userId } });
      return reply.code(204).send(null);
    },
  );
}

/** A stolen token must not be able to add a way of signing in. */
function requireSession({ caller }: FastifyRequest): void {
  if (caller.kind !== 'session') throw new Problem(403, 'Sign in to the dashboard to change how you sign in.');
}

function readFlow(cookie = ''): Flow | undefined {
  try {
    const flow: unknown = JSON.parse(Buffer.from(cookie, 'base64url').toString());
    Value.Assert(Flow, flow);
    return flow;
  } catch {
    return undefined;
  }
}
