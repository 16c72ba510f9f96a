import { Type, type Static } from 'typebox';
import type { Database, Issue as IssueRow, Prisma } from '@errata/db';
import { LEVELS } from '@errata/model';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { page, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Choice, Id, Nullable, ProjectParams, Time } from '../../http/schemas';

const HOUR_MS = 3_600_000;
const RECENT_HOURS = 24;
const STATUSES = ['unresolved', 'resolved', 'ignored'] as const;

const Issue = Type.Object({
  id: Id,
  title: Type.String(),
  culprit: Type.String(),
  level: Choice(LEVELS),
  platform: Type.String(),
  status: Choice(STATUSES),
  count: Type.Integer(),
  userCount: Type.Integer(),
  firstSeen: Time,
  lastSeen: Time,
  firstRelease: Nullable(Type.String()),
  lastRelease: Nullable(Type.String()),
  regressedAt: Nullable(Time),
  hourlyCounts: Type.Array(Type.Integer(), {
    description: `The last ${RECENT_HOURS} hours, ending with the current one`,
  }),
});
export const IssueParams = Type.Object({ projectId: Id, issueId: Id });

export function issueRoutes(api: Api, { db }: Deps): void {
  api.get(
    `${PROJECT}/issues`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'List issues, the last seen first',
        params: ProjectParams,
        querystring: Type.Object({
          query: Type.Optional(
            Type.String({
              maxLength: 1000,
              description: 'Words or "phrases" of the title or culprit, and `is:STATUS`',
            }),
          ),
          ...PageQuery.properties,
        }),
        response: { 200: Type.Array(Issue) },
      },
    },
    async ({ project, query }, reply) => {
      const matching = { projectId: project.id, AND: filtersOf(query.query ?? '') };
      const issues = await page<IssueRow>(reply, query, {
        cursorShape: /^(\d{1,14})-(\d{1,9})$/,
        cursorOf: ({ lastSeen, id }) => `${lastSeen.getTime()}-${id}`,
        read: (after, take) =>
          db.prisma.issue.findMany({
            where: { ...matching, ...seenBefore(after) },
            orderBy: [{ lastSeen: 'desc' }, { id: 'desc' }],
            take,
          }),
      });
      return present(db, issues);
    },
  );

  api.get(
    `${PROJECT}/issues/:issueId`,
    { config: { access: 'read' }, schema: { summary: 'Get an issue', params: IssueParams, response: { 200: Issue } } },
    async ({ project, params }) => {
      const issues = await db.prisma.issue.findMany({ where: { id: params.issueId, projectId: project.id } });
      return found((await present(db, issues))[0], 'issue');
    },
  );

  api.patch(
    `${PROJECT}/issues/:issueId`,
    {
      config: { access: 'write' },
      schema: {
        summary: "Change an issue's status",
        params: IssueParams,
        body: Type.Object({ status: Choice(STATUSES) }),
        response: { 200: Issue },
      },
    },
    async ({ project, params, body: { status } }) => {
      const data = { status, resolvedAt: status === 'resolved' ? new Date() : null, regressedAt: null };
      const issues = await db.prisma.issue.updateManyAndReturn({
        where: { id: params.issueId, projectId: project.id },
        data,
      });
      return found((await present(db, issues))[0], 'issue');
    },
  );
}

function filtersOf(query: string): Prisma.IssueWhereInput[] {
  return [...query.matchAll(/"([^"]*)"|\S+/g)].map(([term, phrase]) => {
    const wanted = /^(?:is|status):(.*)/i.exec(term)?.[1]?.toLowerCase();
    if (wanted !== undefined) {
      const status = STATUSES.find((name) => name === wanted);
      if (!status) throw new Problem(400, `"${term}" names no status; use ${STATUSES.join(', ')}.`);
      return { status };
    }
    const text = { contains: (phrase ?? term).replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' } as const;
    return { OR: [{ title: text }, { culprit: text }] };
  });
}

function seenBefore(cursor: string[] | undefined): Prisma.IssueWhereInput {
  if (!cursor) return {};
  const lastSeen = new Date(Number(cursor[0]));
  return { lastSeen: { lte: lastSeen }, OR: [{ lastSeen: { lt: lastSeen } }, { id: { lt: Number(cursor[1]) } }] };
}

async function present(db: Database, issues: IssueRow[]): Promise<Static<typeof Issue>[]> {
  const firstHour = (Math.floor(Date.now() / HOUR_MS) - RECENT_HOURS + 1) * HOUR_MS;
  const hours = await db.prisma.issueHour.findMany({
    where: { issueId: { in: issues.map(({ id }) => id) }, hour: { gte: new Date(firstHour) } },
  });
  const counts = new Map(hours.map(({ issueId, hour, count }) => [`${issueId} ${hour.getTime()}`, Number(count)]));
  return issues.map((issue) => ({
    ...issue,
    count: Number(issue.count),
    hourlyCounts: Array.from(
      { length: RECENT_HOURS },
      (_, index) => counts.get(`${issue.id} ${firstHour + index * HOUR_MS}`) ?? 0,
    ),
  }));
}
