import pg from 'pg';
import { canonicalTraceId, OutcomeTally, type OutcomeCount } from '@errata/model';
import { CopyRows } from '../copy';
import type { Database, Queryable } from '../database';
import { LOCKS, shareLocks } from '../locks';
import { addOutcomes } from '../outcomes';
import { assignIssues } from './assign';
import { countOccurrences } from './counters';
import { queueNotices } from './notices';
import { keyOf, type GroupedEvent, type Occurrence } from './occurrence';
import { ensurePartitions } from './partitions';

export type { GroupedEvent };

const NO_PARTITION_FOR_ROW = '23514';

export interface RecordedEvents {
  /** How many new issues and regressions now wait for the alerter. */
  notices: number;
}

export async function recordEvents(db: Database, batch: GroupedEvent[]): Promise<RecordedEvents> {
  try {
    return await db.transaction((tx) => record(tx, batch));
  } catch (error) {
    // Retention prepares the partitions, but storing must not depend on its running.
    if (!(error instanceof pg.DatabaseError && error.code === NO_PARTITION_FOR_ROW)) throw error;
    await ensurePartitions(
      db,
      batch.map(({ event }) => event.receivedAt),
    );
    return db.transaction((tx) => record(tx, batch));
  }
}

/**
 * Events, counters, notices and outcomes commit together, so a redelivery cannot count twice. Every writer takes
 * these steps in this order, and each step locks its rows in key order, so writers cannot deadlock.
 */
async function record(tx: Queryable, batch: GroupedEvent[]): Promise<RecordedEvents> {
  await shareLocks(
    tx,
    LOCKS.issues,
    batch.map(({ event }) => event.projectId),
  );
  const fresh = await claimEventIds(tx, batch);
  const { occurrences, newIssueIds } = await assignIssues(tx, [...fresh]);
  await copyEvents(tx, occurrences);
  const issues = await countOccurrences(tx, occurrences);
  const notices = await queueNotices(tx, issues, newIssueIds);
  await addOutcomes(tx, outcomesOf(batch, fresh));
  return { notices };
}

/** Gives the events whose ids nobody has stored before. */
async function claimEventIds(tx: Queryable, batch: GroupedEvent[]): Promise<Set<GroupedEvent>> {
  const firstById = new Map<string, GroupedEvent>();
  for (const grouped of batch) {
    const key = keyOf(grouped.event.projectId, grouped.event.eventId);
    if (!firstById.has(key)) firstById.set(key, grouped);
  }
  const events = [...firstById.values()].map(({ event }) => event);
  const { rows } = await tx.query<{ projectId: number; eventId: string }>(
    `INSERT INTO event_ids (project_id, event_id, received_at)
     SELECT project, id, to_timestamp(ms / 1000) FROM unnest($1::int[], $2::uuid[], $3::float8[]) AS e(project, id, ms)
     ORDER BY 1, 2 ON CONFLICT DO NOTHING RETURNING project_id AS "projectId", event_id AS "eventId"`,
    [events.map((e) => e.projectId), events.map((e) => e.eventId), events.map((e) => e.receivedAt)],
  );
  const claimed = new Set(rows.map(({ projectId, eventId }) => keyOf(projectId, eventId)));
  return new Set([...firstById].filter(([key]) => claimed.has(key)).map(([, grouped]) => grouped));
}

async function copyEvents(tx: Queryable, occurrences: Occurrence[]): Promise<void> {
  const columns =
    'project_id event_id received_at timestamp issue_id fingerprint user_hash environment release trace_id body';
  const rows = new CopyRows('events', columns.split(' '));
  for (const { event, issueId, fingerprint, userHash } of occurrences) {
    rows.row().integer(event.projectId).uuid(event.eventId).time(event.receivedAt).time(event.timestamp);
    rows.integer(issueId).uuid(fingerprint.hash).bigint(userHash);
    rows.text(event.environment).text(event.release);
    rows.text(event.traceId && canonicalTraceId(event.traceId)).text(JSON.stringify(event));
  }
  await rows.send(tx);
}

function outcomesOf(batch: GroupedEvent[], fresh: Set<GroupedEvent>): OutcomeCount[] {
  const tally = new OutcomeTally();
  for (const grouped of batch) {
    const { projectId, receivedAt } = grouped.event;
    tally.add({
      projectId,
      signal: 'events',
      outcome: fresh.has(grouped) ? 'stored' : 'duplicate',
      at: receivedAt,
      count: 1,
    });
  }
  return tally.take();
}
