import { Type } from 'typebox';
import { sha256Of } from '@errata/blobs';
import { LIMITS } from '@errata/model';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { Problem } from '../../http/problem';
import { Id, Name, NoContent, Time } from '../../http/schemas';
import { GrantSigner } from '../../signed-urls';
import { findRelease, ReleaseParams } from './releases';

const UPLOAD_WINDOW_MS = 5 * 60_000;

const Artifact = Type.Object({
  id: Id,
  originalPath: Type.String(),
  dist: Type.String(),
  sha256: Type.String(),
  sizeBytes: Type.Integer(),
});
const Announcement = Type.Object({
  originalPath: Type.String({ minLength: 1, maxLength: 512, description: 'Of the script, or of the map beside it' }),
  sha256: Type.String({ pattern: '^[0-9a-fA-F]{64}$' }),
  sizeBytes: Type.Integer({ minimum: 1, maximum: LIMITS.sourceMapBytes }),
  dist: Type.Optional(Name),
});

interface UploadGrant {
  id: number;
  projectId: number;
  release: string;
  dist: string;
  path: string;
  sha256: string;
  sizeBytes: number;
  expiresAt: number;
}

/** A map is announced, and then its bytes are PUT to a signed URL. Nothing is stored until they arrive. */
export async function sourceMapRoutes(api: Api, { db, bus, runtime, publicUrl }: Deps): Promise<void> {
  const signer = await GrantSigner.load<UploadGrant>(db, 'uploads');
  const config = { access: 'releases' } as const;

  api.post(
    `${PROJECT}/releases/:releaseId/sourcemaps`,
    {
      config,
      schema: {
        summary: 'Announce a source map, and get the URL to PUT it to',
        params: ReleaseParams,
        body: Announcement,
        response: { 201: Type.Object({ artifact: Artifact, uploadUrl: Type.String(), expiresAt: Time }) },
      },
    },
    async ({ project, params, body }, reply) => {
      const { originalPath: path, sizeBytes, dist = '' } = body;
      if (path.split(/[\\/]/).includes('..')) throw new Problem(400, '"originalPath" cannot contain "..".');
      const { version: release } = await findRelease(db, project.id, params.releaseId);
      const [{ id } = { id: 0 }] = await db.query<{ id: number }>("SELECT nextval('artifacts_id_seq')::int AS id");
      const grant = {
        id,
        projectId: project.id,
        release,
        dist,
        path,
        sha256: body.sha256.toLowerCase(),
        sizeBytes,
        expiresAt: Date.now() + UPLOAD_WINDOW_MS,
      };
      const uploadUrl = `${publicUrl}/api/v1/uploads?${new URLSearchParams(signer.sign(grant)).toString()}`;
      return reply
        .code(201)
        .send({ artifact: { ...grant, originalPath: path }, uploadUrl, expiresAt: new Date(grant.expiresAt) });
    },
  );

  api.get(
    `${PROJECT}/releases/:releaseId/sourcemaps`,
    {
      config,
      schema: {
        summary: "List a release's source maps",
        params: ReleaseParams,
        querystring: PageQuery,
        response: { 200: Type.Array(Artifact) },
      },
    },
    async ({ project, params, query }, reply) => {
      const { version: release } = await findRelease(db, project.id, params.releaseId);
      const artifacts = await pageById(reply, query, { projectId: project.id, release }, (args) =>
        db.prisma.artifact.findMany(args),
      );
      return artifacts.map((artifact) => ({ ...artifact, originalPath: artifact.path }));
    },
  );

  await api.register(async (raw: Api) => {
    // The hash covers the bytes as sent, so they must not be parsed as the JSON that they claim to be.
    raw.removeAllContentTypeParsers();
    raw.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: LIMITS.sourceMapBytes }, (_request, body, done) =>
      done(null, body),
    );

    raw.put(
      '/api/v1/uploads',
      {
        config: { access: 'public' },
        schema: {
          summary: 'Upload an announced source map',
          querystring: Type.Object({ grant: Type.String(), signature: Type.String() }),
          response: { 204: NoContent },
        },
        onRequest: async ({ query }) =>
          void signer.verify({ grant: String(query.grant), signature: String(query.signature) }),
      },
      async ({ query, body }, reply) => {
        const grant = signer.verify(query);
        const content = Buffer.isBuffer(body) ? body : Buffer.alloc(0);
        if (content.length !== grant.sizeBytes)
          throw new Problem(400, `The size is ${content.length} bytes, but ${grant.sizeBytes} were announced.`);
        if (sha256Of(content) !== grant.sha256)
          throw new Problem(400, 'The sha256 of the content is not the one that was announced.');
        await runtime.blobs().put(grant.sha256, content);
        await db.query(
          `WITH revised AS (UPDATE projects SET maps_revision = maps_revision + 1 WHERE id = $2 RETURNING maps_revision)
           INSERT INTO artifacts (id, project_id, release, dist, path, sha256, size_bytes, revision)
           SELECT $1, $2, $3, $4, $5, $6, $7, maps_revision FROM revised
           ON CONFLICT (project_id, release, dist, path) DO UPDATE
           SET id = $1, sha256 = $6, size_bytes = $7, revision = excluded.revision, created_at = now() WHERE artifacts.id < $1`,
          [grant.id, grant.projectId, grant.release, grant.dist, grant.path, grant.sha256, grant.sizeBytes],
        );
        bus.announce('projects-changed');
        return reply.code(204).send(null);
      },
    );
  });
}
