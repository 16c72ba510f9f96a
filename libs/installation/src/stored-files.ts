// The data folder and the bucket name their files alike.
import { hasTable, type Queryable } from '@errata/db';
import type { Recognition } from './place';

/** One file in common is proof, so a few tries are enough. */
const SAMPLE = 20;
const LOG_FILE = /^logs\/\d+\/[\da-f-]{36}\.parquet$/;
const BLOB = /^blobs\/[\da-f]{2}\/[\da-f]{64}$/;

export interface StoredFiles {
  tier: 'warm' | 'cold';
  /** Of all that is under `logs/` and `blobs/`. */
  names: string[];
  has: (name: string) => Promise<boolean>;
}

/** Logs have random names. Blobs count only where there are none, since two installations may have the same map. */
export async function recogniseFiles(tx: Queryable, { tier, names, has }: StoredFiles): Promise<Recognition> {
  const listed = await sampleCatalogue(tx, tier);
  const hasAny = async (files: string[]): Promise<Recognition> =>
    (await Promise.all(files.map(has))).includes(true) ? 'known' : 'unknown';
  if (names.some((name) => LOG_FILE.test(name))) return hasAny(listed.logs);
  if (names.some((name) => BLOB.test(name))) return hasAny(listed.blobs);
  return listed.logs.length > 0 ? 'lacking' : 'unused';
}

async function sampleCatalogue(tx: Queryable, tier: string): Promise<{ logs: string[]; blobs: string[] }> {
  if (!(await hasTable(tx, 'log_parts'))) return { logs: [], blobs: [] };
  const { rows } = await tx.query<{ logs: string[]; blobs: string[] }>(
    `SELECT ARRAY(SELECT file FROM log_parts WHERE tier = $1 ORDER BY id DESC LIMIT $2) AS logs,
       ARRAY(SELECT concat_ws('/', 'blobs', left(sha256, 2), sha256) FROM blobs ORDER BY touched_at DESC LIMIT $2) AS blobs`,
    [tier, SAMPLE],
  );
  return rows[0] ?? { logs: [], blobs: [] };
}
