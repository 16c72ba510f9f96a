import type { Api, Deps } from '../../../http/api';
import { serveForeignUploaders } from '../foreign-uploaders';
import { bundleRoutes } from './bundles';
import { deployRoutes } from './deploys';
import { organizationRoutes } from './organizations';
import { releaseRoutes } from './releases';

/** The part of Sentry's web API that sentry-cli and the bundler plugins call. */
export async function sentryRoutes(api: Api, deps: Deps): Promise<void> {
  await serveForeignUploaders(api);
  organizationRoutes(api, deps);
  releaseRoutes(api, deps);
  deployRoutes(api, deps);
  await bundleRoutes(api, deps);
}
