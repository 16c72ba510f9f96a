import type { Prisma } from '@errata/db';
import { PLACEHOLDER_OWNER_EMAIL, type IssueTrigger } from '@errata/model';
import type { ShownTarget } from './vault';

/** Mails the owners and admins about new issues and regressions. It is silent while the alerter has no SMTP_URL. */
export async function createDefaultRule(
  tx: Prisma.TransactionClient,
  { id: projectId, organizationId }: { id: number; organizationId: number },
): Promise<void> {
  const target = await adminsOf(tx, organizationId);
  const trigger: IssueTrigger = { type: 'new_issue', query: '', includeRegressions: true };
  const { id } = await tx.destination.create({
    data: { projectId, name: 'Owners and admins', target, followsAdmins: true },
  });
  await tx.alertRule.create({
    data: { projectId, name: 'New issues and regressions', trigger, destinationIds: [id], isDefault: true },
  });
}

/** After a change of roles, in a transaction that has locked the organisation's row. */
export async function renewDefaultRecipients(tx: Prisma.TransactionClient, organizationId: number): Promise<void> {
  await tx.destination.updateMany({
    where: { followsAdmins: true, project: { organizationId } },
    data: { target: await adminsOf(tx, organizationId) },
  });
}

async function adminsOf(tx: Prisma.TransactionClient, organizationId: number): Promise<ShownTarget> {
  const admins = await tx.user.findMany({
    where: {
      memberships: { some: { organizationId, role: { in: ['owner', 'admin'] } } },
      email: { not: PLACEHOLDER_OWNER_EMAIL },
    },
    orderBy: { id: 'asc' },
  });
  return { type: 'email', to: admins.map(({ email }) => email) };
}
