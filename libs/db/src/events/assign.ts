import { eventCulprit, eventTitle } from '@errata/model';
import type { Queryable } from '../database';
import { keyOf, toOccurrence, type GroupedEvent, type Occurrence } from './occurrence';

interface FingerprintRow {
  projectId: number;
  hash: string;
  issueId: number;
}

/** Finds each event's issue by its fingerprint, and creates the issues that do not exist yet. */
export async function assignIssues(
  tx: Queryable,
  batch: GroupedEvent[],
): Promise<{ occurrences: Occurrence[]; newIssueIds: Set<number> }> {
  const keyFor = ({ event, fingerprint }: GroupedEvent): string => keyOf(event.projectId, fingerprint.hash);
  const issueIds = new Map<string, number>();
  const remember = (rows: FingerprintRow[]): void => {
    for (const { projectId, hash, issueId } of rows) issueIds.set(keyOf(projectId, hash), issueId);
  };
  const earliest = new Map(batch.toSorted((a, b) => b.event.timestamp - a.event.timestamp).map((e) => [keyFor(e), e]));
  const unassigned = (): GroupedEvent[] => [...earliest].filter(([key]) => !issueIds.has(key)).map(([, e]) => e);

  remember(await findIssues(tx, unassigned()));
  const created = await createIssues(tx, unassigned());
  remember(created);
  // Whatever is left, another grouper created in the meantime.
  remember(await findIssues(tx, unassigned()));

  const occurrences = batch.map((grouped) => {
    const issueId = issueIds.get(keyFor(grouped));
    if (issueId === undefined) throw new Error(`Fingerprint ${grouped.fingerprint.hash} has no issue`);
    return toOccurrence(grouped, issueId);
  });
  return { occurrences, newIssueIds: new Set(created.map(({ issueId }) => issueId)) };
}

async function findIssues(tx: Queryable, events: GroupedEvent[]): Promise<FingerprintRow[]> {
  if (events.length === 0) return [];
  const { rows } = await tx.query<FingerprintRow>(
    `SELECT project_id AS "projectId", hash, issue_id AS "issueId"
     FROM unnest($1::int[], $2::uuid[]) AS wanted(project_id, hash) JOIN fingerprints USING (project_id, hash)`,
    [events.map(({ event }) => event.projectId), events.map(({ fingerprint }) => fingerprint.hash)],
  );
  return rows;
}

/** The fingerprint is claimed first, and only the grouper that wins it writes the issue. */
async function createIssues(tx: Queryable, events: GroupedEvent[]): Promise<FingerprintRow[]> {
  if (events.length === 0) return [];
  const candidates = events.map(({ event, fingerprint }) => ({
    project_id: event.projectId,
    hash: fingerprint.hash,
    version: fingerprint.version,
    title: eventTitle(event),
    culprit: eventCulprit(event),
    level: event.level,
    platform: event.platform,
    release: event.release,
    seen: new Date(event.timestamp),
    received: new Date(event.receivedAt),
  }));
  const { rows } = await tx.query<FingerprintRow>(
    `WITH candidates AS (
       SELECT * FROM json_to_recordset($1) AS c(project_id int, hash uuid, version smallint, title text, culprit text,
         level level, platform text, release text, seen timestamptz, received timestamptz)
     ), won AS (
       INSERT INTO fingerprints (project_id, hash, version, issue_id)
       SELECT project_id, hash, version, nextval('issues_id_seq') FROM candidates ORDER BY project_id, hash
       ON CONFLICT DO NOTHING RETURNING project_id, hash, issue_id
     ), created AS (
       INSERT INTO issues (id, project_id, title, culprit, level, platform, first_seen, last_seen, first_release, last_received_at)
       SELECT issue_id, project_id, title, culprit, level, platform, seen, seen, release, received
       FROM won JOIN candidates USING (project_id, hash)
     )
     SELECT project_id AS "projectId", hash, issue_id AS "issueId" FROM won`,
    [JSON.stringify(candidates)],
  );
  return rows;
}
