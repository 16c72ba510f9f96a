import { ApiError, unwrap } from '@errata/api-client';
import { command, LIMIT_OPTION, readLimit } from '../command';
import { connectToProject, persistently, PROJECT_OPTION, type ProjectConnection } from '../server';
import { localTime } from '../terminal/text';

const RELEASES = '/api/v1/projects/{projectId}/releases';

const create = command({
  name: 'releases new',
  args: ['VERSION'],
  summary: 'Declare a release; repeating it is harmless',
  options: {
    ...PROJECT_OPTION,
    commit: { value: 'SHA', help: 'The commit that it was built from' },
    ref: { value: 'NAME', help: 'The branch or tag' },
  },
  async run({ args: [version = ''], options, out }) {
    const project = await connectToProject(options);
    const { release, isNew } = await declare(project, version, { gitSha: options.commit, gitRef: options.ref });
    out.result(release, () => out.line(`Release ${release.version} ${isNew ? 'is created' : 'already exists'}.`));
  },
});

const finalize = command({
  name: 'releases finalize',
  args: ['VERSION'],
  summary: 'Mark a release as shipped, declaring it if need be',
  options: { ...PROJECT_OPTION, env: { value: 'NAME', help: 'Also record a deploy to this environment' } },
  async run({ args: [version = ''], options, out }) {
    const project = await connectToProject(options);
    const { release: declared } = await declare(project, version, {});
    const params = { path: { ...project.path, releaseId: declared.id } };
    if (options.env)
      await unwrap(project.api.POST(`${RELEASES}/{releaseId}/deploys`, { params, body: { environment: options.env } }));
    const body = { releasedAt: declared.releasedAt ?? new Date().toISOString() };
    const release = await unwrap(project.api.PUT(`${RELEASES}/{releaseId}`, { params, body }));
    const deployed = options.env ? ` and deployed to ${options.env}` : '';
    out.result(release, () => out.line(`Release ${release.version} is finalized${deployed}.`));
  },
});

const list = command({
  name: 'releases list',
  summary: 'List the declared releases, newest first',
  options: { ...PROJECT_OPTION, ...LIMIT_OPTION },
  async run({ options, out }) {
    const query = { limit: readLimit(options.limit) };
    const { api, path } = await connectToProject(options);
    out.table(
      await unwrap(api.GET(RELEASES, { params: { path, query } })),
      {
        VERSION: ({ version }) => version,
        CREATED: ({ createdAt }) => localTime(createdAt),
        RELEASED: ({ releasedAt }) => releasedAt && localTime(releasedAt),
        MAPS: ({ sourceMapCount }) => sourceMapCount,
        'NEW ISSUES': ({ newIssueCount }) => newIssueCount,
        'DEPLOYED TO': ({ environments }) => environments.join(', ') || null,
      },
      'No release has been declared.',
    );
  },
});

export const RELEASE_COMMANDS = [create, list, finalize];

async function declare({ api, path }: ProjectConnection, version: string, body: { gitSha?: string; gitRef?: string }) {
  try {
    const post = () => unwrap(api.POST(RELEASES, { params: { path }, body: { version, ...body } }));
    return { release: await persistently(post), isNew: true };
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 409)) throw error;
    const [existing] = await unwrap(api.GET(RELEASES, { params: { path, query: { version } } }));
    if (!existing) throw error;
    const params = { path: { ...path, releaseId: existing.id } };
    return { release: await unwrap(api.PUT(`${RELEASES}/{releaseId}`, { params, body })), isNew: false };
  }
}
