import type { FastifyRequest } from 'fastify';
import { credentialHash, Scope, withoutClientPrefix, type Database } from '@errata/db';
import { Problem } from '../http/problem';
import { TOKEN_PREFIX } from './tokens';

export const SESSION_COOKIE = 'errata_session';
/** `lastUsedAt` is only this exact, which spares most requests a write. */
const LAST_USE_PRECISION_MS = 60_000;

export type Caller =
  | { kind: 'session'; userId: number; scopes: Scope[] }
  | { kind: 'token'; userId: number; tokenId: number; scopes: Scope[] }
  | { kind: 'secret_key'; projectId: number; scopes: Scope[] };

export async function identify(db: Database, request: FastifyRequest): Promise<Caller> {
  const { authorization } = request.headers;
  if (authorization === undefined) return bySession(db, request.cookies[SESSION_COOKIE]);
  const credential = /^Bearer\s+(\S+)$/i.exec(authorization.trim())?.[1];
  if (!credential) throw new Problem(401, 'The Authorization header must be "Bearer" and a token.');
  return credential.startsWith(TOKEN_PREFIX) ? byToken(db, credential) : bySecretKey(db, credential);
}

async function bySession(db: Database, cookie: string | undefined): Promise<Caller> {
  const session =
    cookie &&
    (await db.prisma.session.findUnique({ where: { hash: credentialHash(cookie), expiresAt: { gt: new Date() } } }));
  if (!session) throw new Problem(401, 'Sign in, or send a token as "Authorization: Bearer TOKEN".');
  return { kind: 'session', userId: session.userId, scopes: Object.values(Scope) };
}

async function byToken(db: Database, secret: string): Promise<Caller> {
  const token = await db.prisma.token.findUnique({ where: { hash: credentialHash(secret) } });
  if (!token) throw new Problem(401, 'The token is not known; it may have been revoked.');
  const now = new Date();
  if (token.expiresAt <= now)
    throw new Problem(401, `The token expired on ${token.expiresAt.toISOString().slice(0, 10)}.`);
  if (now.getTime() - (token.lastUsedAt?.getTime() ?? 0) > LAST_USE_PRECISION_MS) {
    await db.prisma.token.updateMany({ where: { id: token.id }, data: { lastUsedAt: now } });
  }
  return { kind: 'token', userId: token.userId, tokenId: token.id, scopes: token.scopes };
}

async function bySecretKey(db: Database, secret: string): Promise<Caller> {
  const key = await db.prisma.projectKey.findUnique({
    where: { secretHash: credentialHash(withoutClientPrefix(secret)) },
  });
  if (!key) throw new Problem(401, "The credential is neither a personal token nor a project's secret key.");
  return { kind: 'secret_key', projectId: key.projectId, scopes: ['releases'] };
}
