import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { Type, type Static } from 'typebox';
import { Value } from 'typebox/value';
import { audit } from '../../access/audit';
import { OidcProvider } from '../../access/oidc';
import { cookieOptions, signedInUserId, startSession } from '../../access/sessions';
import { admit } from '../../access/sso-accounts';
import type { Api, Deps } from '../../http/api';
import { Problem } from '../../http/problem';

const SSO = '/api/v1/sso';
const COOKIE = 'errata_sso';
const VALID_SECONDS = 600;

const Start = Type.Object({
  next: Type.Optional(Type.String({ maxLength: 1000, pattern: '^/[!-~]*$', description: 'The page to end on' })),
  invitation: Type.Optional(Type.String({ maxLength: 100, description: "The token in an invitation's link" })),
});
const Flow = Type.Object({ ...Start.properties, state: Type.String(), nonce: Type.String(), verifier: Type.String() });

export function ssoRoutes(api: Api, deps: Deps): void {
  const { db, log, settings, publicUrl } = deps;
  const provider = settings.oidc && new OidcProvider(settings.oidc, `${publicUrl}${SSO}/callback`);
  const cookie = { ...cookieOptions(publicUrl), path: SSO };
  const options = { config: { access: 'public' }, exposeHeadRoute: false, errorHandler } as const;

  async function ask<Answer>(question: (provider: OidcProvider) => Promise<Answer>): Promise<Answer> {
    if (!provider) throw new Problem(404, 'Single sign-on is not set up on this server.');
    return question(provider).catch((error: Error) => {
      log.warn({ cause: error.message }, 'Single sign-on failed');
      throw new Problem(400, "The provider did not confirm the sign-in; the server's log has the cause.");
    });
  }

  /** A browser is shown the reason on the sign-in page, and anything else gets the usual problem document. */
  function errorHandler(error: FastifyError, { headers }: FastifyRequest, reply: FastifyReply): void {
    if (!(error instanceof Problem && headers.accept?.includes('text/html'))) throw error;
    reply.redirect(`${publicUrl}/sign-in?ssoError=${encodeURIComponent(error.message)}`);
  }

  api.get(
    `${SSO}/start`,
    { ...options, schema: { summary: 'Send the browser to the OpenID Connect provider', querystring: Start } },
    async ({ query: { next, invitation } }, reply) => {
      const { url, checks } = await ask((provider) => provider.begin());
      const flow = Buffer.from(JSON.stringify({ next, invitation, ...checks })).toString('base64url');
      return reply.setCookie(COOKIE, flow, { ...cookie, maxAge: VALID_SECONDS }).redirect(url);
    },
  );

  api.get(
    `${SSO}/callback`,
    { ...options, schema: { summary: 'Sign in through the provider; a refusal leads to /sign-in?ssoError=' } },
    async (request, reply) => {
      const flow = readFlow(request.cookies[COOKIE]);
      reply.clearCookie(COOKIE, cookie);
      const claims = await ask((provider) => provider.finish(new URL(request.url, publicUrl).search, flow));
      const visitor = { signedInAs: await signedInUserId(db, request), invitation: flow.invitation };
      await startSession(deps, reply, await admit(deps, claims, visitor));
      await audit(deps, request);
      return reply.redirect(publicUrl + (flow.next ?? '/'));
    },
  );
}

function readFlow(cookie = ''): Static<typeof Flow> {
  try {
    const flow: unknown = JSON.parse(Buffer.from(cookie, 'base64url').toString());
    Value.Assert(Flow, flow);
    return flow;
  } catch {
    throw new Problem(400, 'The sign-in took too long, or began in another browser; try again.');
  }
}
