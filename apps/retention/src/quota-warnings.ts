import type { Transporter } from 'nodemailer';
import { monthOf, readUsage, WARNING_SHARE, type Database, type Usage } from '@errata/db';
import { openMailTransport, repeat, type ServiceContext } from '@errata/service';

const CHECK_EVERY_MS = 60_000;

export async function startQuotaWarnings(context: ServiceContext): Promise<void> {
  const mail = await openMailTransport(context.settings);
  if (!mail) return;
  const db = await context.runtime.database();

  const check = repeat(context, 'warn about a quota', CHECK_EVERY_MS, async () => {
    const now = new Date();
    const errors: unknown[] = [];
    for (const usage of await readUsage(db, now)) {
      for (const what of ['errors', 'logs'] as const) {
        const { used, quota } = usage[what];
        if (quota && used >= quota * WARNING_SHARE)
          await warnOnce(db, mail, usage, what, now).catch((error) => errors.push(error));
      }
    }
    if (errors.length > 0) throw errors[0];
  });
  (await context.runtime.bus()).listen('projects-changed', check);
}

/** The row commits after the mail has gone, so replicas do not double it and an SMTP outage only delays it. */
async function warnOnce(
  db: Database,
  mail: Transporter,
  usage: Usage,
  what: 'errors' | 'logs',
  now: Date,
): Promise<void> {
  const { organizationId, projectId, name } = usage;
  const month = monthOf(now);
  await db.transaction(async (tx) => {
    const { rowCount } = await tx.query(
      'INSERT INTO quota_warnings (organization_id, quota, month) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
      [organizationId, `${what} of ${projectId ?? 'all'}`, month.from],
    );
    if (rowCount === 0) return;
    const { rows } = await tx.query<{ email: string }>(
      `SELECT email FROM users JOIN memberships ON user_id = id WHERE organization_id = $1 AND role IN ('owner', 'admin')`,
      [organizationId],
    );
    const { used, quota } = usage[what];
    await mail.sendMail({
      to: rows.map(({ email }) => email),
      subject: `${name} has used ${Math.floor((100 * used) / Number(quota))}% of its monthly quota of ${what}`,
      text:
        `The ${projectId === null ? 'organisation' : 'project'} ${name} has stored ${used} of its ${quota} ${what} for this month.\n\n` +
        `Beyond the quota, Errata refuses ${what} until ${month.to.toISOString().slice(0, 10)} or until the quota is raised.\n`,
    });
  });
}
