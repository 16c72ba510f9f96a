import { Type } from 'typebox';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { Id, Name, Nullable, Time } from '../../http/schemas';
import { findRelease } from './releases';
import { OptionalText, OptionalTime, readTime, ReleaseParams, TextOrNull } from './schemas';

const RELEASE = `${PROJECT}/releases/:releaseId`;

const Commit = Type.Object({
  sha: Type.String(),
  repository: TextOrNull,
  message: TextOrNull,
  authorName: TextOrNull,
  authorEmail: TextOrNull,
  committedAt: Nullable(Time),
});
const Deploy = Type.Object({
  id: Id,
  environment: Type.String(),
  name: TextOrNull,
  url: TextOrNull,
  startedAt: Nullable(Time),
  finishedAt: Time,
});
const NewIssue = Type.Object({
  id: Id,
  title: Type.String(),
  culprit: Type.String(),
  level: Type.String(),
  status: Type.String(),
  count: Type.Integer(),
  userCount: Type.Integer(),
  firstSeen: Time,
  lastSeen: Time,
});

/** What went into a release, where it went, and what came of it. */
export function historyRoutes(api: Api, { db }: Deps): void {
  const config = { access: 'releases' } as const;
  const listing = { params: ReleaseParams, querystring: PageQuery };

  api.get(
    `${RELEASE}/commits`,
    { config, schema: { summary: "List a release's commits", ...listing, response: { 200: Type.Array(Commit) } } },
    async ({ project, params, query }, reply) => {
      const { id: releaseId } = await findRelease(db, project.id, params.releaseId);
      return pageById(reply, query, { releaseId }, (args) => db.prisma.releaseCommit.findMany(args));
    },
  );

  api.get(
    `${RELEASE}/deploys`,
    { config, schema: { summary: "List a release's deploys", ...listing, response: { 200: Type.Array(Deploy) } } },
    async ({ project, params, query }, reply) => {
      const { id: releaseId } = await findRelease(db, project.id, params.releaseId);
      return pageById(reply, query, { releaseId }, (args) => db.prisma.deploy.findMany(args));
    },
  );

  api.post(
    `${RELEASE}/deploys`,
    {
      config,
      schema: {
        summary: 'Record a deploy',
        params: ReleaseParams,
        body: Type.Object({
          environment: Name,
          name: OptionalText(200),
          url: OptionalText(2048),
          startedAt: OptionalTime,
          finishedAt: OptionalTime,
        }),
        response: { 201: Deploy },
      },
    },
    async ({ project, params, body }, reply) => {
      const { id: releaseId } = await findRelease(db, project.id, params.releaseId);
      const times = { startedAt: readTime(body.startedAt), finishedAt: readTime(body.finishedAt) ?? undefined };
      const data = { releaseId, environment: body.environment.trim(), name: body.name, url: body.url, ...times };
      return reply.code(201).send(await db.prisma.deploy.create({ data }));
    },
  );

  api.get(
    `${RELEASE}/issues`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'List the issues first seen in a release',
        ...listing,
        response: { 200: Type.Array(NewIssue) },
      },
    },
    async ({ project, params, query }, reply) => {
      const { version } = await findRelease(db, project.id, params.releaseId);
      const where = { projectId: project.id, firstRelease: version, retired: null };
      const issues = await pageById(reply, query, where, (args) => db.prisma.issue.findMany(args));
      return issues.map((issue) => ({ ...issue, count: Number(issue.count) }));
    },
  );
}
