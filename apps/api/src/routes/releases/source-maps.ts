import { Type } from 'typebox';
import { parseUuid } from '@errata/protocols';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found } from '../../http/problem';
import { Id, Name, NoContent, ProjectParams } from '../../http/schemas';
import { removeMaps } from '../../maps/record';
import { findRelease } from './releases';
import { Artifact, DebugId, presentArtifact, ReleaseParams } from './schemas';

export function sourceMapRoutes(api: Api, deps: Deps): void {
  const { db } = deps;
  const config = { access: 'releases' } as const;
  const response = { 200: Type.Array(Artifact) };

  api.get(
    `${PROJECT}/sourcemaps`,
    {
      config,
      schema: {
        summary: "List a project's source maps",
        params: ProjectParams,
        querystring: Type.Object({
          release: Type.Optional(Name),
          debugId: Type.Optional(DebugId),
          ...PageQuery.properties,
        }),
        response,
      },
    },
    async ({ project, query }, reply) => {
      const where = { projectId: project.id, release: query.release?.trim(), debugId: parseUuid(query.debugId) };
      return (await pageById(reply, query, where, (args) => db.prisma.artifact.findMany(args))).map(presentArtifact);
    },
  );

  api.get(
    `${PROJECT}/releases/:releaseId/sourcemaps`,
    {
      config,
      schema: { summary: "List a release's source maps", params: ReleaseParams, querystring: PageQuery, response },
    },
    async ({ project, params, query }, reply) => {
      const where = { projectId: project.id, release: (await findRelease(db, project.id, params.releaseId)).version };
      return (await pageById(reply, query, where, (args) => db.prisma.artifact.findMany(args))).map(presentArtifact);
    },
  );

  api.delete(
    `${PROJECT}/sourcemaps/:artifactId`,
    {
      config,
      schema: {
        summary: 'Delete a source map',
        params: Type.Object({ projectId: Id, artifactId: Id }),
        response: { 204: NoContent },
      },
    },
    async ({ project, params }, reply) => {
      const where = { id: params.artifactId, projectId: project.id };
      const { id } = found(await db.prisma.artifact.findFirst({ where }), 'source map');
      await removeMaps(deps, project.id, { id });
      return reply.code(204).send(null);
    },
  );
}
