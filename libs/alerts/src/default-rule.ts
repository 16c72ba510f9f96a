import type { Prisma } from '@errata/db';
import type { IssueTrigger } from '@errata/model';
import type { ShownTarget } from './vault';

/** Mails a new project's owner about new issues and regressions. It is silent while the alerter has no SMTP_URL. */
export async function createDefaultRule(
  tx: Prisma.TransactionClient,
  { id: projectId }: { id: number },
  ownerEmail: string,
): Promise<void> {
  const target: ShownTarget = { type: 'email', to: [ownerEmail] };
  const trigger: IssueTrigger = { type: 'new_issue', query: '', includeRegressions: true };
  const { id } = await tx.destination.create({ data: { projectId, name: 'Owner', target } });
  await tx.alertRule.create({
    data: { projectId, name: 'New issues and regressions', trigger, destinationIds: [id], isDefault: true },
  });
}
