import { ALERT_LIMITS } from '@errata/alerts';
import type { Database } from '@errata/db';
import { TICK_MS } from '@errata/model';

const DAY_MS = 86_400_000;

export async function expireAlertData(db: Database, now: Date): Promise<void> {
  await db.query(
    `DELETE FROM recent_counts AS c USING projects AS p
     WHERE c.project_id = p.id AND tick < ($1::float8 - least(retention_days, $2) * $3::float8)::int`,
    [now.getTime() / TICK_MS, ALERT_LIMITS.countedDays, DAY_MS / TICK_MS],
  );
  const alertedAt = { lt: new Date(now.getTime() - ALERT_LIMITS.throttleSeconds * 1000) };
  await db.prisma.alertState.deleteMany({ where: { isFiring: false, alertedAt } });
}
