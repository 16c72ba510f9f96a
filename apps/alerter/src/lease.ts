import type { Database } from '@errata/db';

const LEASE_SECONDS = 20;
const RENEW_EVERY_MS = 4000;

/**
 * Runs `work` unless the delivery is finished or another attempt is under way, and says whether it did. The job's lock
 * cannot ensure that: it is lost with Redis's data, and a mail server may keep an attempt waiting for minutes.
 */
export async function withLease(db: Database, id: number, work: () => Promise<void>): Promise<boolean> {
  // Counting the attempt closes a digest to further notices. The count also tells whose lease it is.
  const [lease] = await db.query<{ attempts: number }>(
    `UPDATE deliveries SET attempts = attempts + 1, leased_until = now() + $2 * interval '1 second'
     WHERE id = $1 AND status = 'pending' AND (leased_until IS NULL OR leased_until < now()) RETURNING attempts`,
    [id, LEASE_SECONDS],
  );
  if (!lease) return false;

  // A failure is let pass: the next renewal may succeed, and a lease that is not given back runs out.
  const extend = (seconds: number | null): Promise<unknown> =>
    db
      .query(
        `UPDATE deliveries SET leased_until = now() + $3 * interval '1 second'
         WHERE id = $1 AND attempts = $2 AND leased_until IS NOT NULL`,
        [id, lease.attempts, seconds],
      )
      .catch(() => {});
  const timer = setInterval(() => void extend(LEASE_SECONDS), RENEW_EVERY_MS);
  try {
    await work();
    return true;
  } finally {
    clearInterval(timer);
    await extend(null);
  }
}
