import { LOCKS, type Organization, type Prisma } from '@errata/db';
import type { Deps } from './http/api';
import { freeSlug, slugOf } from './slugs';

const MAX_OWNED = 20;

/** With sign-up closed, a guest must not be able to found an organisation and invite others to the server. */
export async function mayCreateOrganization({ db, settings }: Deps, userId: number): Promise<boolean> {
  const owned = await db.prisma.membership.count({ where: { userId, role: 'owner' } });
  if (owned > 0) return owned < MAX_OWNED;
  return settings.openSignUp || (await db.prisma.organization.findFirst()) === null;
}

/** Needs a transaction, to keep slugs unique. */
export async function createOrganization(
  tx: Prisma.TransactionClient,
  ownerId: number,
  name: string,
): Promise<Organization> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${LOCKS.firstRun}::int, 0)`;
  const base = slugOf(name, 'org');
  const slug = freeSlug(base, await tx.organization.findMany({ where: { slug: { startsWith: base } } }));
  return tx.organization.create({
    data: { slug, name: name.trim(), memberships: { create: { userId: ownerId, role: 'owner' } } },
  });
}
