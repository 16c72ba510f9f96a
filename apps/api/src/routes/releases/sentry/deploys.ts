import { Type } from 'typebox';
import type { Deploy } from '@errata/db';
import type { Api, Deps } from '../../../http/api';
import { found } from '../../../http/problem';
import { Name } from '../../../http/schemas';
import { OptionalText, OptionalTime, readTime } from '../schemas';
import { declareRelease } from './declare';
import { config, ORGANIZATION, ProjectNames, projectsInScope, projectsOfRelease, VersionParams } from './scope';

const DEPLOYS = `${ORGANIZATION}/releases/:version/deploys`;
const MAX_LISTED = 100;

const NewDeploy = Type.Object({
  environment: Name,
  name: OptionalText(200),
  url: OptionalText(2048),
  dateStarted: OptionalTime,
  dateFinished: OptionalTime,
  projects: Type.Optional(ProjectNames),
});

export function deployRoutes(api: Api, { db }: Deps): void {
  api.post(DEPLOYS, { config, schema: { params: VersionParams, body: NewDeploy } }, async (request, reply) => {
    const { environment, name, url, dateStarted, dateFinished, projects } = request.body;
    const times = { startedAt: readTime(dateStarted), finishedAt: readTime(dateFinished) ?? new Date() };
    const version = request.params.version.trim();
    const { releases } = await declareRelease(db, await projectsOfRelease(db, request, version, projects), version);
    const data = releases.map(({ id }) => ({ releaseId: id, environment: environment.trim(), name, url, ...times }));
    const [deploy] = await db.prisma.deploy.createManyAndReturn({ data });
    return reply.code(201).send(present(found(deploy, 'release')));
  });

  api.get(DEPLOYS, { config, schema: { params: VersionParams } }, async (request) => {
    const deploys = await db.prisma.deploy.findMany({
      where: { release: { version: request.params.version, project: await projectsInScope(db, request) } },
      // One deploy of several projects has a row for each.
      distinct: ['environment', 'finishedAt'],
      orderBy: { id: 'desc' },
      take: MAX_LISTED,
    });
    return deploys.map(present);
  });
}

function present({ id, environment, name, url, startedAt, finishedAt }: Deploy): object {
  return { id: String(id), environment, name, url, dateStarted: startedAt, dateFinished: finishedAt };
}
