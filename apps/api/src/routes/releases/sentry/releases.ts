import { Type } from 'typebox';
import type { Prisma } from '@errata/db';
import type { Api, Deps } from '../../../http/api';
import { found, Problem } from '../../../http/problem';
import { Name } from '../../../http/schemas';
import { deleteRelease } from '../releases';
import { Declaration, declareRelease, type DeclaredRelease } from './declare';
import {
  config,
  namedProjects,
  ORGANIZATION,
  OrgParams,
  projectsInScope,
  projectsOfRelease,
  VersionParams,
} from './scope';

/** sentry-cli 3 uses the first family of routes, and sentry-cli 2 both. */
const FAMILIES = [`${ORGANIZATION}/releases`, '/api/0/projects/:org/:project/releases'];
const MAX_LISTED = 100;
/** A list of commits names every file that they touched. */
const BODY_LIMIT_BYTES = 10 * 1024 * 1024;

export function releaseRoutes(api: Api, deps: Deps): void {
  const { db } = deps;
  const read = (where: Prisma.ReleaseWhereInput): Promise<DeclaredRelease[]> =>
    db.prisma.release.findMany({ where, include: { project: true }, orderBy: { id: 'desc' }, take: MAX_LISTED });
  const one = { config, schema: { params: VersionParams } };

  for (const route of FAMILIES) {
    api.post(
      route,
      {
        config,
        bodyLimit: BODY_LIMIT_BYTES,
        schema: { params: OrgParams, body: Type.Object({ version: Name, ...Declaration.properties }) },
      },
      async (request, reply) => {
        const projects = await namedProjects(db, request, request.body.projects);
        if (projects.length === 0) throw new Problem(400, 'Name the projects that the release belongs to.');
        const { releases, isNew } = await declareRelease(db, projects, request.body.version.trim(), request.body);
        return reply.code(isNew ? 201 : 208).send(present(releases));
      },
    );

    api.put(
      `${route}/:version`,
      { config, bodyLimit: BODY_LIMIT_BYTES, schema: { params: VersionParams, body: Declaration } },
      async (request) => {
        const version = request.params.version.trim();
        const projects = await projectsOfRelease(db, request, version, request.body.projects);
        return present((await declareRelease(db, projects, version, request.body)).releases);
      },
    );

    api.get(route, { config, schema: { params: OrgParams } }, async (request) => {
      const releases = await read({ project: await projectsInScope(db, request) });
      const versions = new Set(releases.map(({ version }) => version));
      return [...versions].map((wanted) => present(releases.filter(({ version }) => version === wanted)));
    });

    api.get(`${route}/:version`, one, async (request) =>
      present(await read({ version: request.params.version, project: await projectsInScope(db, request) })),
    );

    api.delete(`${route}/:version`, one, async (request, reply) => {
      const releases = await read({ version: request.params.version, project: await projectsInScope(db, request) });
      found(releases[0], 'release');
      for (const release of releases) await deleteRelease(deps, release);
      return reply.code(204).send();
    });
  }

  // The uploader sends the commits that follow this release's last one.
  api.get(`${ORGANIZATION}/releases/:version/previous-with-commits`, one, async (request) => {
    const { version } = request.params;
    const current = await read({ version, project: await projectsInScope(db, request) });
    const earlier = current.map(({ id, projectId }) => ({ projectId, id: { lt: id } }));
    const [previous] = await read({ OR: earlier, commits: { some: {} } });
    return previous ? present([previous]) : {};
  });
}

/** Takes one version's rows, of which each project has its own. */
function present(releases: DeclaredRelease[]): object {
  const { version, createdAt, releasedAt, url, gitSha } = found(releases[0], 'release');
  return {
    version,
    url,
    dateCreated: createdAt,
    dateReleased: releasedAt,
    lastCommit: gitSha ? { id: gitSha } : null,
    projects: releases.map(({ project: { id, slug, name } }) => ({ id, slug, name })),
  };
}
