import type { OutcomeCount, OutcomeReport } from '@errata/model';
import type { Database, Queryable } from './database';

/** Sorted, so that concurrent writers take the rows' locks in one order. */
export async function addOutcomes(tx: Queryable, counts: OutcomeCount[]): Promise<void> {
  await tx.query(
    `INSERT INTO outcomes (project_id, hour, signal, outcome, count)
     SELECT "projectId", date_trunc('hour', to_timestamp(at / 1000)), signal, outcome, sum(count)
     FROM json_to_recordset($1) AS c("projectId" int, at float8, signal text, outcome text, count bigint)
     GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4
     ON CONFLICT (project_id, hour, signal, outcome) DO UPDATE SET count = outcomes.count + excluded.count`,
    [JSON.stringify(counts)],
  );
}

export async function recordOutcomeReports(db: Database, reports: OutcomeReport[]): Promise<void> {
  const byId = new Map(reports.map(({ id, counts }) => [id, counts]));
  await db.transaction(async (tx) => {
    const { rows: fresh } = await tx.query<{ id: string }>(
      'INSERT INTO receipts (id) SELECT unnest($1::uuid[]) ORDER BY 1 ON CONFLICT DO NOTHING RETURNING id',
      [[...byId.keys()]],
    );
    await addOutcomes(
      tx,
      fresh.flatMap(({ id }) => byId.get(id) ?? []),
    );
  });
}
