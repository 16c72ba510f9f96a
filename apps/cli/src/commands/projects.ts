import { unwrap, type ApiClient } from '@errata/api-client';
import { command, UsageError } from '../command';
import { connect } from '../server';

const list = command({
  name: 'projects list',
  summary: 'List your projects',
  async run({ out }) {
    const { api } = await connect();
    out.table(
      await unwrap(api.GET('/api/v1/projects', { params: { query: { limit: 1000 } } })),
      { ID: ({ id }) => id, ORG: ({ org }) => org, SLUG: ({ slug }) => slug, NAME: ({ name }) => name },
      'You have no projects.',
    );
  },
});

const create = command({
  name: 'projects create',
  args: ['NAME'],
  summary: 'Create a project, and show its DSN and secret key',
  options: { org: { value: 'SLUG', help: 'The organisation (default: your only one)' } },
  async run({ args: [name = ''], options, out }) {
    const { api } = await connect();
    const path = { slug: options.org ?? (await onlyOrganization(api)) };
    const project = await unwrap(api.POST('/api/v1/orgs/{slug}/projects', { params: { path }, body: { name } }));
    out.result(project, () => {
      out.details({ ID: project.id, Slug: project.slug, DSN: project.dsn, 'Secret key': project.secretKey });
      out.note('The secret key is shown only this once.');
    });
  },
});

export const PROJECT_COMMANDS = [list, create];

async function onlyOrganization(api: ApiClient): Promise<string> {
  const slugs = (await unwrap(api.GET('/api/v1/me'))).organizations.map(({ slug }) => slug);
  if (slugs[0] && slugs.length === 1) return slugs[0];
  throw new UsageError(`Choose an organisation with --org: ${slugs.join(', ')}.`);
}
