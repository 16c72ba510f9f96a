import { Type, type Static } from 'typebox';
import type { AlertRule as RuleRow } from '@errata/db';
import { ALERT_TRIGGERS } from '@errata/model';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Choice, Id, Name, NoContent, Nullable, ProjectParams, Time } from '../../http/schemas';

const Trigger = Type.Object({ type: Choice(ALERT_TRIGGERS) });
const RuleInput = Type.Object({
  name: Name,
  trigger: Trigger,
  destinationIds: Type.Array(Id, { minItems: 1, maxItems: 20, uniqueItems: true }),
  groupWaitSeconds: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: 86_400,
      description: 'After a message, how long further ones are gathered into a digest. Defaults to 0',
    }),
  ),
});
const Rule = Type.Object({
  id: Id,
  name: Type.String(),
  trigger: Trigger,
  destinationIds: Type.Array(Id),
  groupWaitSeconds: Type.Integer(),
});
const Delivery = Type.Object({
  id: Id,
  ruleId: Id,
  destinationId: Id,
  status: Choice(['pending', 'delivered', 'failed']),
  noticeCount: Type.Integer(),
  attempts: Type.Integer(),
  lastError: Nullable(Type.String()),
  dueAt: Time,
  finishedAt: Nullable(Time),
});

export function alertRuleRoutes(api: Api, { db }: Deps): void {
  api.post(
    `${PROJECT}/alert-rules`,
    {
      config: { access: 'write' },
      schema: { summary: 'Create an alert rule', params: ProjectParams, body: RuleInput, response: { 201: Rule } },
    },
    async ({ project, body: { name, trigger, destinationIds, groupWaitSeconds = 0 } }, reply) => {
      const known = await db.prisma.destination.findMany({
        where: { projectId: project.id, id: { in: destinationIds } },
      });
      const unknown = destinationIds.find((id) => !known.some((destination) => destination.id === id));
      if (unknown) throw new Problem(400, `This project has no destination ${unknown}.`);
      const data = { projectId: project.id, name, trigger: trigger.type, destinationIds, groupWaitSeconds };
      return reply.code(201).send(present(await db.prisma.alertRule.create({ data })));
    },
  );

  api.get(
    `${PROJECT}/alert-rules`,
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
      return rules.map(present);
    },
  );

  api.delete(
    `${PROJECT}/alert-rules/:ruleId`,
    {
      config: { access: 'write' },
      schema: {
        summary: 'Delete an alert rule',
        params: Type.Object({ projectId: Id, ruleId: Id }),
        response: { 204: NoContent },
      },
    },
    async ({ project, params }, reply) => {
      const { count } = await db.prisma.alertRule.deleteMany({ where: { id: params.ruleId, projectId: project.id } });
      found(count || null, 'alert rule');
      return reply.code(204).send(null);
    },
  );

  api.get(
    `${PROJECT}/deliveries`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'List alert deliveries, newest first',
        params: ProjectParams,
        querystring: PageQuery,
        response: { 200: Type.Array(Delivery) },
      },
    },
    ({ project, query }, reply) =>
      pageById(reply, query, { rule: { projectId: project.id } }, (args) => db.prisma.delivery.findMany(args)),
  );
}

function present(rule: RuleRow): Static<typeof Rule> {
  return { ...rule, trigger: { type: rule.trigger } };
}
