import { Type } from 'typebox';
import type { Database, Release as ReleaseRow } from '@errata/db';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Id, Name, Nullable, ProjectParams, Time } from '../../http/schemas';

const details = {
  gitSha: Nullable(Type.String({ maxLength: 64 })),
  gitRef: Nullable(Type.String({ maxLength: 255 })),
  deployStage: Nullable(Type.String({ maxLength: 64 })),
  changelog: Nullable(Type.String({ maxLength: 65_536 })),
};
const Release = Type.Object({
  id: Id,
  projectId: Id,
  version: Type.String(),
  createdAt: Time,
  releasedAt: Nullable(Time),
  ...details,
});
const ReleaseInput = Type.Object({
  version: Name,
  ...Type.Partial(Type.Object({ releasedAt: Nullable(Type.String({ format: 'date-time' })), ...details })).properties,
});
export const ReleaseParams = Type.Object({ projectId: Id, releaseId: Id });

export async function findRelease(db: Database, projectId: number, id: number): Promise<ReleaseRow> {
  return found(await db.prisma.release.findFirst({ where: { id, projectId } }), 'release');
}

export function releaseRoutes(api: Api, { db }: Deps): void {
  const config = { access: 'releases' } as const;

  api.post(
    `${PROJECT}/releases`,
    {
      config,
      schema: { summary: 'Create a release', params: ProjectParams, body: ReleaseInput, response: { 201: Release } },
    },
    async ({ project, body }, reply) => {
      const { gitSha, gitRef, deployStage, changelog } = body;
      const version = body.version.trim();
      const releasedAt = body.releasedAt ? new Date(body.releasedAt) : null;
      const data = { projectId: project.id, version, releasedAt, gitSha, gitRef, deployStage, changelog };
      const [release] = await db.prisma.release.createManyAndReturn({ data, skipDuplicates: true });
      if (!release) throw new Problem(409, `Release ${version} already exists.`);
      return reply.code(201).send(release);
    },
  );

  api.get(
    `${PROJECT}/releases`,
    {
      config,
      schema: {
        summary: 'List releases, newest first',
        params: ProjectParams,
        querystring: PageQuery,
        response: { 200: Type.Array(Release) },
      },
    },
    ({ project, query }, reply) =>
      pageById(reply, query, { projectId: project.id }, (args) => db.prisma.release.findMany(args)),
  );

  api.get(
    `${PROJECT}/releases/:releaseId`,
    { config, schema: { summary: 'Get a release', params: ReleaseParams, response: { 200: Release } } },
    ({ project, params }) => findRelease(db, project.id, params.releaseId),
  );
}
