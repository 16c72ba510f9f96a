import { announces, compileFilter, type Facts } from '@errata/alerts';
import type { AlertRule, Notice, Prisma } from '@errata/db';
import type { AlertNotice, ErrorEvent, IssueNotice, Trigger } from '@errata/model';

type Tx = Prisma.TransactionClient;

/** Gives each rule that has something to say the notices that are meant for it, match it and are not throttled. */
export async function selectNotices(
  tx: Tx,
  rules: AlertRule[],
  rows: Notice[],
  now: Date,
): Promise<Map<AlertRule, AlertNotice[]>> {
  const selected = new Map<AlertRule, AlertNotice[]>();
  let bodies: Map<bigint, ErrorEvent> | undefined;
  for (const rule of rules) {
    const trigger = rule.trigger as Trigger;
    const own = rows.filter(({ ruleId }) => ruleId === rule.id).map(({ notice }) => notice as AlertNotice);
    const offered = rows.filter(
      ({ projectId, ruleId, notice }) =>
        projectId === rule.projectId && ruleId === null && announces(trigger, (notice as IssueNotice).trigger),
    );
    if (own.length > 0) selected.set(rule, own);
    if (offered.length === 0 || (rule.mutedUntil && rule.mutedUntil > now)) continue;

    const filter = compileFilter(trigger.query);
    if (filter.needsBody) bodies ??= await readBodies(tx, rows);
    const factsOf = ({ id, notice }: Notice): Facts => ({ ...(notice as IssueNotice), body: bodies?.get(id) });
    const matching = offered.filter((row) => filter.matches(factsOf(row))).map(({ notice }) => notice as IssueNotice);
    const passed = await throttle(tx, rule, matching, now);
    if (passed.length > 0) selected.set(rule, [...own, ...passed]);
  }
  return selected;
}

/** An event whose body flood control dropped is judged by its stand-in's. */
async function readBodies(tx: Tx, rows: Notice[]): Promise<Map<bigint, ErrorEvent>> {
  const found = await tx.$queryRaw<{ id: bigint; body: string | null }[]>`
    SELECT n.id, coalesce(e.body, (
      SELECT body FROM events WHERE project_id = n.project_id AND event_id = e.stand_in LIMIT 1)) AS body
    FROM notices AS n JOIN event_ids AS i ON i.project_id = n.project_id AND i.event_id = (notice ->> 'eventId')::uuid,
      LATERAL (
        SELECT body, stand_in FROM events
        WHERE project_id = i.project_id AND event_id = i.event_id AND received_at = i.received_at LIMIT 1) AS e
    WHERE n.id = ANY(${rows.map(({ id }) => id)}::bigint[])`;
  return new Map(found.flatMap(({ id, body }) => (body ? [[id, JSON.parse(body) as ErrorEvent]] : [])));
}

async function throttle(tx: Tx, rule: AlertRule, notices: IssueNotice[], now: Date): Promise<IssueNotice[]> {
  if (rule.throttleSeconds === 0 || notices.length === 0) return notices;
  const rows = await tx.$queryRaw<{ id: number }[]>`
    INSERT INTO alert_states AS s (rule_id, issue_id, is_firing, alerted_at)
    SELECT DISTINCT ${rule.id}::int, id, false, ${now}::timestamptz
    FROM unnest(${notices.map(({ issueId }) => issueId)}::int[]) AS id
    ON CONFLICT (rule_id, issue_id) DO UPDATE SET alerted_at = excluded.alerted_at
    WHERE s.alerted_at <= excluded.alerted_at - ${rule.throttleSeconds}::int * interval '1 second'
    RETURNING issue_id AS id`;
  const free = new Set(rows.map(({ id }) => id));
  return notices.filter(({ issueId }) => free.delete(issueId));
}
