import { Type } from 'typebox';
import { audited } from '../../../access/audit';
import { startAssembler } from '../../../bundles/assembler';
import { inflateChunk, storeChunk, uploaderOf } from '../../../bundles/chunks';
import { BUNDLE_LIMITS } from '../../../bundles/limits';
import type { Api, Deps } from '../../../http/api';
import { Problem } from '../../../http/problem';
import { MAX_DIST_LENGTH } from '../../../maps/record';
import { readForm } from '../foreign-uploaders';
import { OptionalText } from '../schemas';
import { config, findOrganization, namedProjects, ORGANIZATION, OrgParams, ProjectNames } from './scope';

/** Gzip makes a chunk of a zip slightly larger than the uploader reckoned. */
const GZIP_ALLOWANCE_BYTES = 1024 * 1024;
const MAX_CHUNKS = 1024;

const Sha1 = Type.String({ pattern: '^[0-9a-fA-F]{40}$' });
const Assembly = Type.Object({
  checksum: Sha1,
  chunks: Type.Array(Sha1, { minItems: 1, maxItems: MAX_CHUNKS }),
  projects: ProjectNames,
  version: OptionalText(200),
  dist: OptionalText(MAX_DIST_LENGTH),
});

export async function bundleRoutes(api: Api, deps: Deps): Promise<void> {
  const { db, publicUrl } = deps;
  const requestBundle = await startAssembler(deps);

  api.get(`${ORGANIZATION}/chunk-upload`, { config, schema: { params: OrgParams } }, async (request) => ({
    url: `${publicUrl}/api/0/organizations/${(await findOrganization(db, request)).slug}/chunk-upload/`,
    chunkSize: BUNDLE_LIMITS.chunkBytes,
    chunksPerRequest: BUNDLE_LIMITS.chunksPerRequest,
    maxRequestSize: BUNDLE_LIMITS.requestBytes,
    maxFileSize: BUNDLE_LIMITS.zipBytes,
    concurrency: 2,
    hashAlgorithm: 'sha1',
    compression: ['gzip'],
    // Without "release_files", sentry-cli 2 falls back to an API that sends one file at a time.
    accept: ['release_files', 'artifact_bundles', 'artifact_bundles_v2'],
  }));

  // A chunk counts once its bundle is assembled.
  const upload = { config: { ...config, audit: 'none' }, schema: { params: OrgParams } } as const;
  api.post(`${ORGANIZATION}/chunk-upload`, upload, async (request) => {
    await findOrganization(db, request);
    const parts = await readForm(request, BUNDLE_LIMITS.requestBytes + GZIP_ALLOWANCE_BYTES);
    for (const { name, fileName = '', content } of parts) {
      if (name !== 'file' && name !== 'file_gzip') throw new Problem(400, 'Parts must be named "file" or "file_gzip".');
      const chunk = name === 'file' ? content : await inflateChunk(content);
      await storeChunk(deps, uploaderOf(request.caller), fileName.toLowerCase(), chunk);
    }
    return {};
  });

  api.post(
    `${ORGANIZATION}/artifactbundle/assemble`,
    { config: { ...config, audit: 'manual' }, schema: { params: OrgParams, body: Assembly } },
    async (request, reply) => {
      const { checksum, chunks, version, dist } = request.body;
      const projects = await namedProjects(db, request, request.body.projects);
      if (projects.length === 0) throw new Problem(400, 'Name the project that the maps are for.');
      const bundle = {
        uploader: uploaderOf(request.caller),
        checksum: checksum.toLowerCase(),
        chunks: chunks.map((sha1) => sha1.toLowerCase()),
        projectIds: projects.map(({ id }) => id),
        release: version?.trim() ?? '',
        dist: dist?.trim() ?? '',
      };
      return requestBundle(bundle, (change) => audited(deps, reply, change));
    },
  );
}
