import type { Api, Deps } from '../../../http/api';
import { config, findOrganization, ORGANIZATION, OrgParams } from './scope';

export function organizationRoutes(api: Api, { db, publicUrl }: Deps): void {
  const options = { config, schema: { params: OrgParams } };

  api.get('/api/0', { config }, () => ({ version: '0', auth: { scopes: ['org:ci'] }, user: null }));

  api.get(ORGANIZATION, options, async (request) => {
    const { id, slug, name } = await findOrganization(db, request);
    return { id: String(id), slug, name, links: { regionUrl: publicUrl, organizationUrl: publicUrl } };
  });

  // Errata is connected to no code host. Told so, the uploader sends commits from its own checkout.
  api.get(`${ORGANIZATION}/repos`, options, async (request) => {
    await findOrganization(db, request);
    return [];
  });
}
