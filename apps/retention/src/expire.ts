import { LOCKS, shareLocks, type Database } from '@errata/db';
import type { Runtime } from '@errata/service';
import { expireBlobs } from './blobs';
import { sweep } from './sweep';

/** Everything but logs, which move project by project. Waits for a backup that is being taken. */
export function removeExpired(
  db: Database,
  runtime: Runtime,
  now: Date,
): Promise<{ events: number; issues: number; blobs: number }> {
  return db.transaction(async (pause) => {
    await shareLocks(pause, LOCKS.removals, [0]);
    return { ...(await sweep(db, now)), blobs: await expireBlobs(db, runtime, now) };
  });
}
