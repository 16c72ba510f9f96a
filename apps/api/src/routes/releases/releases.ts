import { Type, type Static } from 'typebox';
import type { Database, Release as ReleaseRow } from '@errata/db';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Id, Name, NoContent, Nullable, ProjectParams, Time } from '../../http/schemas';
import { removeMaps } from '../../maps/record';
import { OptionalText, OptionalTime, readTime, ReleaseParams, TextOrNull } from './schemas';

const Summary = Type.Object({
  newIssueCount: Type.Integer({ description: 'Issues first seen in it' }),
  sourceMapCount: Type.Integer(),
  commitCount: Type.Integer(),
  dists: Type.Array(Type.String(), { description: 'Those that have source maps' }),
  environments: Type.Array(Type.String(), { description: 'Those that it was deployed to' }),
});
const Release = Type.Object({
  id: Id,
  projectId: Id,
  version: Type.String(),
  createdAt: Time,
  releasedAt: Nullable(Time),
  url: TextOrNull,
  gitSha: TextOrNull,
  gitRef: TextOrNull,
  deployStage: TextOrNull,
  changelog: TextOrNull,
  ...Summary.properties,
});
const Details = Type.Object({
  releasedAt: OptionalTime,
  url: OptionalText(2048),
  gitSha: OptionalText(64),
  gitRef: OptionalText(255),
  deployStage: OptionalText(64),
  changelog: OptionalText(65_536),
});

export async function findRelease(db: Database, projectId: number, id: number): Promise<ReleaseRow> {
  return found(await db.prisma.release.findFirst({ where: { id, projectId } }), 'release');
}

export function releaseRoutes(api: Api, deps: Deps): void {
  const { db } = deps;
  const config = { access: 'releases' } as const;
  const presentOne = async (release: ReleaseRow) => found((await present(db, [release]))[0], 'release');

  api.post(
    `${PROJECT}/releases`,
    {
      config,
      schema: {
        summary: 'Create a release',
        params: ProjectParams,
        body: Type.Object({ version: Name, ...Details.properties }),
        response: { 201: Release },
      },
    },
    async ({ project, body }, reply) => {
      const data = { projectId: project.id, version: body.version.trim(), ...readDetails(body) };
      const [release] = await db.prisma.release.createManyAndReturn({ data, skipDuplicates: true });
      if (!release) throw new Problem(409, `Release ${data.version} already exists.`);
      return reply.code(201).send(await presentOne(release));
    },
  );

  api.get(
    `${PROJECT}/releases`,
    {
      config,
      schema: {
        summary: 'List releases, newest first',
        params: ProjectParams,
        querystring: Type.Object({ version: Type.Optional(Name), ...PageQuery.properties }),
        response: { 200: Type.Array(Release) },
      },
    },
    async ({ project, query }, reply) => {
      const where = { projectId: project.id, version: query.version?.trim() };
      return present(db, await pageById(reply, query, where, (args) => db.prisma.release.findMany(args)));
    },
  );

  api.get(
    `${PROJECT}/releases/:releaseId`,
    { config, schema: { summary: 'Get a release', params: ReleaseParams, response: { 200: Release } } },
    async ({ project, params }) => presentOne(await findRelease(db, project.id, params.releaseId)),
  );

  api.put(
    `${PROJECT}/releases/:releaseId`,
    {
      config,
      schema: {
        summary: 'Change the given fields of a release',
        params: ReleaseParams,
        body: Type.Object({ version: Type.Optional(Name), ...Details.properties }),
        response: { 200: Release },
      },
    },
    async ({ project, params, body }) => {
      const { id, version } = await findRelease(db, project.id, params.releaseId);
      if ((body.version?.trim() ?? version) !== version)
        throw new Problem(400, 'The version cannot change, since events and source maps name it.');
      return presentOne(await db.prisma.release.update({ where: { id }, data: readDetails(body) }));
    },
  );

  api.delete(
    `${PROJECT}/releases/:releaseId`,
    {
      config,
      schema: {
        summary: 'Delete a release with its commits, deploys and source maps',
        params: ReleaseParams,
        response: { 204: NoContent },
      },
    },
    async ({ project, params }, reply) => {
      await deleteRelease(deps, await findRelease(db, project.id, params.releaseId));
      return reply.code(204).send(null);
    },
  );
}

export async function deleteRelease(deps: Deps, { id, projectId, version }: ReleaseRow): Promise<void> {
  await removeMaps(deps, projectId, { release: version });
  await deps.db.prisma.release.deleteMany({ where: { id } });
}

function readDetails({ releasedAt, url, gitSha, gitRef, deployStage, changelog }: Static<typeof Details>) {
  return { releasedAt: readTime(releasedAt), url, gitSha, gitRef, deployStage, changelog };
}

/** Takes releases of one project. */
async function present(db: Database, releases: ReleaseRow[]): Promise<Static<typeof Release>[]> {
  const rows = await db.query<Static<typeof Summary> & { id: number }>(
    `SELECT r.id, coalesce(seen.count, 0) AS "newIssueCount", maps.*,
       (SELECT count(*)::int FROM release_commits WHERE release_id = r.id) AS "commitCount",
       ARRAY(SELECT DISTINCT environment FROM deploys WHERE release_id = r.id ORDER BY 1) AS environments
     FROM releases r
     LEFT JOIN (SELECT first_release, count(*)::int FROM issues WHERE project_id = $1 AND retired IS NULL GROUP BY 1) seen
       ON first_release = r.version,
     LATERAL (SELECT count(*)::int AS "sourceMapCount",
         coalesce(array_agg(DISTINCT dist) FILTER (WHERE dist <> ''), '{}') AS dists
       FROM artifacts WHERE project_id = $1 AND release = r.version) maps
     WHERE r.id = ANY($2)`,
    [releases[0]?.projectId, releases.map(({ id }) => id)],
  );
  const summaries = new Map(rows.map((row) => [row.id, row]));
  return releases.flatMap((release) => {
    const summary = summaries.get(release.id);
    return summary ? { ...release, ...summary } : [];
  });
}
