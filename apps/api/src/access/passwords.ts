import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import pLimit from 'p-limit';
import type { Database, Prisma } from '@errata/db';

/** One of the settings that OWASP's password storage guide gives as equivalent: 32 MiB, three passes. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const KEY_BYTES = 32;
/** Node's four threads also inflate events, read files and log in to Postgres, so guessers must not fill them. */
const inTurn = pLimit(2);

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return ['scrypt', COST.N, COST.r, COST.p, salt, (await derive(password, salt, COST)).toString('base64url')].join('$');
}

/** Takes as long without a stored hash as with one, so that timing does not tell which emails have accounts. */
export async function verifyPassword(password: string, stored: string | null | undefined): Promise<boolean> {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', key = ''] = stored?.split('$') ?? [];
  const actual = await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) });
  const expected = Buffer.from(key, 'base64url');
  return expected.length === actual.length && timingSafeEqual(expected, actual);
}

/** Ends every session of the user, and voids the links that would reset it again. */
export async function replacePassword(
  tx: Prisma.TransactionClient,
  userId: number,
  passwordHash: string,
): Promise<void> {
  await tx.user.update({ where: { id: userId }, data: { passwordHash } });
  await tx.session.deleteMany({ where: { userId } });
  await tx.passwordReset.deleteMany({ where: { userId } });
}

/** For the server's command line. Gives the new password, or nothing if there is no such user. */
export async function resetPasswordOf(db: Database, email: string): Promise<string | undefined> {
  const user = await db.prisma.user.findUnique({ where: { email: email.trim().toLowerCase() } });
  if (!user) return undefined;
  const password = randomBytes(10).toString('hex');
  const passwordHash = await hashPassword(password);
  const entry = { actor: 'operator', credential: 'command_line', action: 'Reset a password', route: 'reset-password' };
  await db.prisma.$transaction(async (tx) => {
    await replacePassword(tx, user.id, passwordHash);
    await tx.auditEntry.create({ data: { ...entry, userId: user.id, target: { userId: user.id }, fields: {} } });
  });
  return password;
}

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  return inTurn(
    () =>
      new Promise<Buffer>((resolve, reject) => {
        const options = { ...cost, maxmem: 256 * cost.N * cost.r };
        scrypt(password.normalize('NFKC'), salt, KEY_BYTES, options, (error, key) =>
          error ? reject(error) : resolve(key),
        );
      }),
  );
}
