// A browser that has signed in to an account keeps a mark of it, which no guesser has. The mark is keyed by the salted
// hash of the password, so nothing is stored for it, and a new password voids it.
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { CookieSerializeOptions } from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Database, User } from '@errata/db';

const COOKIE = 'errata_device';
const VALID_SECONDS = 365 * 86_400;
const MAX_ACCOUNTS = 5;

export function rememberDevice(reply: FastifyReply, { passwordHash }: User, options: CookieSerializeOptions): void {
  if (!passwordHash) return;
  const marks = [...new Set([markOf(passwordHash), ...marksOf(reply.request)])].slice(0, MAX_ACCOUNTS);
  reply.setCookie(COOKIE, marks.join('.'), { ...options, path: '/api/v1', maxAge: VALID_SECONDS });
}

export async function isKnownDevice(db: Database, request: FastifyRequest, email: string): Promise<boolean> {
  const marks = marksOf(request);
  const passwordHash = marks.length > 0 && (await db.prisma.user.findUnique({ where: { email } }))?.passwordHash;
  if (!passwordHash) return false;
  const expected = Buffer.from(markOf(passwordHash));
  return marks.some((mark) => timingSafeEqual(Buffer.from(mark), expected));
}

function markOf(passwordHash: string): string {
  return createHmac('sha256', passwordHash).update('known device').digest('base64url');
}

function marksOf({ cookies }: FastifyRequest): string[] {
  return (cookies[COOKIE] ?? '').split('.').filter((mark) => /^[\w-]{43}$/.test(mark));
}
