import { Type } from 'typebox';
import type { Prisma, User } from '@errata/db';
import { Problem } from '../http/problem';

/** Spaces around it are forgiven. A comma or a bracket would make it several addresses to a mail server. */
export const Email = Type.String({ maxLength: 320, pattern: '^\\s*[^\\s@<>,;:"()]+@[^\\s@<>,;:"()]+\\s*$' });
export const NewPassword = Type.String({ minLength: 10, maxLength: 1024 });

export function canonicalEmail(email: string): string {
  return email.trim().toLowerCase();
}

export async function createUser(tx: Prisma.TransactionClient, data: Prisma.UserCreateManyInput): Promise<User> {
  const [user] = await tx.user.createManyAndReturn({ data, skipDuplicates: true });
  if (!user) throw new Problem(409, 'An account with this email exists; sign in to it first.');
  return user;
}
