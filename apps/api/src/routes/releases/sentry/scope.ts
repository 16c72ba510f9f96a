import type { FastifyRequest } from 'fastify';
import { Type } from 'typebox';
import type { Database, Organization, Prisma, Project } from '@errata/db';
import { organizationsOf, projectsOf } from '../../../access/guard';
import { BUNDLE_LIMITS } from '../../../bundles/limits';
import { Problem } from '../../../http/problem';
import { Name } from '../../../http/schemas';

export const ORGANIZATION = '/api/0/organizations/:org';
export const config = { access: 'releases' } as const;

export const OrgParams = Type.Object({ org: Name, project: Type.Optional(Name) });
export const VersionParams = Type.Object({ ...OrgParams.properties, version: Name });
/** Slugs or ids. The validator turns a number into text. */
export const ProjectNames = Type.Array(Name, { maxItems: BUNDLE_LIMITS.projects });

type OrgRequest = FastifyRequest & { params: { org: string; project?: string } };

export async function findOrganization(db: Database, request: OrgRequest): Promise<Organization> {
  const { org } = request.params;
  const usable = await db.prisma.organization.findMany({ where: organizationsOf(request) });
  const organization = usable.find((candidate) => answersTo(candidate, org));
  if (organization) return organization;
  const choices = usable.map(({ slug }) => `"${slug}"`).join(', ') || 'none';
  throw new Problem(404, `There is no organisation "${org}" for this token, which can use: ${choices}.`);
}

/** The projects that the body or else the path names. None if neither does. */
export async function namedProjects(db: Database, request: OrgRequest, names: string[] = []): Promise<Project[]> {
  const usable = await db.prisma.project.findMany({ where: await projectsInReach(db, request) });
  const { project: inPath } = request.params;
  const wanted = names.length === 0 && inPath ? [inPath] : names;
  const unknown = wanted.find((name) => !usable.some((project) => answersTo(project, name)));
  // sentry-cli would show a 404 as "organization not found".
  if (unknown) throw new Problem(400, `There is no project "${unknown}" for this token.`);
  return usable.filter((project) => wanted.some((name) => answersTo(project, name))).sort((a, b) => a.id - b.id);
}

/** The named projects, or failing that all that the caller can use in the organisation. */
export async function projectsInScope(
  db: Database,
  request: OrgRequest,
  names?: string[],
): Promise<Prisma.ProjectWhereInput> {
  const named = await namedProjects(db, request, names);
  return named.length > 0 ? { id: { in: named.map(({ id }) => id) } } : projectsInReach(db, request);
}

/**
 * Sentry's releases belong to an organisation and ours to a project. A request that names no project means those
 * that know the version, whether from a declaration, an upload or their events.
 */
export async function projectsOfRelease(
  db: Database,
  request: OrgRequest,
  release: string,
  names?: string[],
): Promise<Project[]> {
  const named = await namedProjects(db, request, names);
  if (named.length > 0) return named;
  const OR = [
    { releases: { some: { version: release } } },
    { artifacts: { some: { release } } },
    { issues: { some: { OR: [{ firstRelease: release }, { lastRelease: release }] } } },
  ];
  const where = { AND: [await projectsInReach(db, request), { OR }] };
  const projects = await db.prisma.project.findMany({ where, orderBy: { id: 'asc' } });
  if (projects.length === 0) throw new Problem(404, `No project has a release "${release}"; create it first.`);
  return projects;
}

async function projectsInReach(db: Database, request: OrgRequest): Promise<Prisma.ProjectWhereInput> {
  return { AND: [{ organizationId: (await findOrganization(db, request)).id }, projectsOf(request)] };
}

function answersTo({ id, slug }: { id: number; slug: string }, name: string): boolean {
  return name.toLowerCase() === slug || name === String(id);
}
