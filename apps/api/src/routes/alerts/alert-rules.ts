import { isDeepStrictEqual } from 'node:util';
import { Type, type Static } from 'typebox';
import { ALERT_LIMITS, checkTrigger } from '@errata/alerts';
import type { AlertRule, Database, Prisma } from '@errata/db';
import { isThreshold, type Trigger } from '@errata/model';
import { requireCapability } from '../../access/capabilities';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Id, NoContent, ProjectParams } from '../../http/schemas';
import { defaultThrottle, Rule, RuleInput } from './rule-schemas';

const RULES = `${PROJECT}/alert-rules`;
const RuleParams = Type.Object({ projectId: Id, ruleId: Id });

export function alertRuleRoutes(api: Api, { db, capabilities }: Deps): void {
  const presentOne = async (rule: AlertRule): Promise<Static<typeof Rule>> => (await presenter(db, [rule]))(rule);
  const find = async (projectId: number, id: number): Promise<AlertRule> =>
    found(await db.prisma.alertRule.findUnique({ where: { id, projectId } }), 'alert rule');

  api.post(
    RULES,
    {
      config: { access: 'write' },
      schema: { summary: 'Create an alert rule', params: ProjectParams, body: RuleInput, response: { 201: Rule } },
    },
    async ({ project: { id: projectId, organizationId }, body }, reply) => {
      const trigger = checkTrigger(body.trigger);
      const { name, destinationIds, groupWaitSeconds, throttleSeconds = defaultThrottle(trigger) } = body;
      const settings = { name, destinationIds, groupWaitSeconds, throttleSeconds, mutedUntil: timeOf(body.mutedUntil) };
      await checkDestinations(db, projectId, destinationIds);
      const rule = await db.prisma.$transaction(async (tx) => {
        // Requests take turns, or several at once could pass the limit together.
        await tx.$executeRaw`SELECT FROM projects WHERE id = ${projectId} FOR NO KEY UPDATE`;
        if ((await tx.alertRule.count({ where: { projectId } })) >= ALERT_LIMITS.rules) {
          const why = `A project can have ${ALERT_LIMITS.rules} alert rules.`;
          await requireCapability(capabilities, organizationId, 'alerts.unlimited', why);
        }
        return tx.alertRule.create({ data: { projectId, ...settings, ...startingWith(trigger) } });
      });
      return reply.code(201).send(await presentOne(rule));
    },
  );

  api.get(
    RULES,
    {
      config: { access: 'read' },
      schema: {
        summary: 'List alert rules',
        params: ProjectParams,
        querystring: PageQuery,
        response: { 200: Type.Array(Rule) },
      },
    },
    async ({ project, query }, reply) => {
      const rules = await pageById(reply, query, { projectId: project.id }, (args) =>
        db.prisma.alertRule.findMany(args),
      );
      return rules.map(await presenter(db, rules));
    },
  );

  api.get(
    `${RULES}/:ruleId`,
    {
      config: { access: 'read' },
      schema: { summary: 'Read an alert rule', params: RuleParams, response: { 200: Rule } },
    },
    async ({ project, params }) => presentOne(await find(project.id, params.ruleId)),
  );

  api.patch(
    `${RULES}/:ruleId`,
    {
      config: { access: 'write' },
      schema: {
        summary: 'Change or mute an alert rule',
        params: RuleParams,
        body: Type.Partial(RuleInput),
        response: { 200: Rule },
      },
    },
    async ({ project, params, body }) => {
      const before = await find(project.id, params.ruleId);
      const { name, destinationIds, groupWaitSeconds, throttleSeconds } = body;
      if (destinationIds) await checkDestinations(db, project.id, destinationIds);
      const trigger = body.trigger && checkTrigger(body.trigger);
      const data: Prisma.AlertRuleUpdateInput = {
        ...{ name, destinationIds, groupWaitSeconds, throttleSeconds, revision: { increment: 1 } },
        // The time that was muted must not be caught up on.
        ...(body.mutedUntil !== undefined && { mutedUntil: timeOf(body.mutedUntil), checkedAt: new Date() }),
        ...(trigger && !isDeepStrictEqual(trigger, before.trigger) && startingWith(trigger)),
      };
      const rule = await db.prisma.$transaction(async (tx) => {
        const changed = await tx.alertRule.update({ where: { id: before.id }, data });
        if (data.trigger) await tx.alertState.deleteMany({ where: { ruleId: before.id } });
        return changed;
      });
      return presentOne(rule);
    },
  );

  api.delete(
    `${RULES}/:ruleId`,
    {
      config: { access: 'write' },
      schema: { summary: 'Delete an alert rule', params: RuleParams, response: { 204: NoContent } },
    },
    async ({ project, params }, reply) => {
      const { count } = await db.prisma.alertRule.deleteMany({ where: { id: params.ruleId, projectId: project.id } });
      found(count || null, 'alert rule');
      return reply.code(204).send(null);
    },
  );
}

function startingWith(trigger: Trigger): { trigger: Trigger; checkedAt: Date; dueAt: Date | null } {
  const now = new Date();
  return { trigger, checkedAt: now, dueAt: isThreshold(trigger) ? now : null };
}

function timeOf(text: string | null | undefined): Date | null {
  const time = text ? new Date(text) : null;
  if (time && Number.isNaN(time.getTime())) throw new Problem(400, '"mutedUntil" must be a time in RFC 3339.');
  return time;
}

async function checkDestinations(db: Database, projectId: number, ids: number[]): Promise<void> {
  const known = await db.prisma.destination.findMany({ where: { projectId, id: { in: ids } }, select: { id: true } });
  const unknown = ids.find((id) => !known.some((destination) => destination.id === id));
  if (unknown) throw new Problem(400, `This project has no destination ${unknown}.`);
}

async function presenter(db: Database, rules: AlertRule[]): Promise<(rule: AlertRule) => Static<typeof Rule>> {
  const rows = await db.query<{ id: number; firing: number; lastFiredAt: Date | null }>(
    `SELECT r.id, (SELECT count(*)::int FROM alert_states WHERE rule_id = r.id AND is_firing) AS firing,
       (SELECT least(max(due_at), now()) FROM deliveries WHERE rule_id = r.id AND kind <> 'resend' HAVING count(*) > 0)
         AS "lastFiredAt"
     FROM unnest($1::int[]) AS r(id)`,
    [rules.map(({ id }) => id)],
  );
  const activity = new Map(rows.map((row) => [row.id, row]));
  return (rule) => ({
    ...{ ...rule, firing: 0, lastFiredAt: null, ...activity.get(rule.id) },
    trigger: rule.trigger as Trigger,
    mutedUntil: rule.mutedUntil && rule.mutedUntil > new Date() ? rule.mutedUntil : null,
  });
}
