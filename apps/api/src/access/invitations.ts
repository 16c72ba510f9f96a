import { renewDefaultRecipients } from '@errata/alerts';
import type { Invitation, Prisma } from '@errata/db';
import { Problem } from '../http/problem';

export const UNKNOWN_INVITATION = 'The invitation is wrong, has expired or was already used.';

/** Only the transaction that removes the row gets in. Someone who is already a member keeps their role. */
export async function redeemInvitation(
  tx: Prisma.TransactionClient,
  invitation: Invitation,
  userId: number,
): Promise<void> {
  const { id, organizationId, role } = invitation;
  await tx.$executeRaw`SELECT FROM organizations WHERE id = ${organizationId} FOR NO KEY UPDATE`;
  const { count } = await tx.invitation.deleteMany({ where: { id } });
  if (count === 0) throw new Problem(404, UNKNOWN_INVITATION);
  await tx.membership.createMany({ data: { organizationId, userId, role }, skipDuplicates: true });
  await renewDefaultRecipients(tx, organizationId);
}
