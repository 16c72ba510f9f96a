import type { Prisma, Queryable } from '@errata/db';
import type { Deps } from '../http/api';
import type { StoredBlob } from './blobs';

export const MAX_PATH_LENGTH = 512;
export const MAX_DIST_LENGTH = 64;

/** The release and the dist are empty if there is none. */
export interface MapTarget {
  projectId: number;
  release: string;
  dist: string;
}

export interface NewMap extends StoredBlob {
  path: string;
  /** 32 lowercase hex digits. */
  debugId: string | null;
  /** From an announcement: the id that it promised, and its time, so that it cannot undo a later upload. */
  id?: number;
  announcedAt?: string;
}

interface KnownMap extends Pick<NewMap, 'path' | 'debugId' | 'sha256'>, Pick<MapTarget, 'release' | 'dist'> {
  uploadedAt: Date;
}

type Effect = 'none' | 'adds' | 'replaces';

/** Makes stored maps findable. The project's revision rises only if some frame could now resolve differently. */
export async function recordMaps({ db, announce }: Deps, target: MapTarget, maps: NewMap[]): Promise<void> {
  const distinct = [...new Map(maps.map((map) => [slotOf({ ...target, ...map }), map])).values()];
  const isChanged = await db.transaction(async (tx) => {
    const { rowCount } = await tx.query('SELECT FROM projects WHERE id = $1 FOR NO KEY UPDATE', [target.projectId]);
    if (!rowCount) return false;
    const effectOf = compareWith(await readRelated(tx, target, distinct), target);
    const changed = distinct.filter((map) => effectOf(map) !== 'none');
    if (changed.length > 0) await write(tx, target, changed);
    if (changed.length < distinct.length) await renew(tx, target, distinct);
    if (changed.some((map) => effectOf(map) === 'replaces')) {
      await tx.query("DELETE FROM bundles WHERE state = 'ok' AND $1 = ANY(project_ids)", [target.projectId]);
    }
    return changed.length > 0;
  });
  if (isChanged) announce('projects-changed');
}

/** Gives how many there were. Frames that they restored stay restored. */
export async function removeMaps(
  { db, announce }: Deps,
  projectId: number,
  where: Prisma.ArtifactWhereInput,
): Promise<number> {
  const [, { count }] = await db.prisma.$transaction([
    db.prisma.project.update({ where: { id: projectId }, data: { mapsRevision: { increment: 1 } } }),
    db.prisma.artifact.deleteMany({ where: { ...where, projectId } }),
    // As when a map is replaced: a bundle that is sent again must be indexed again, and not just be told "ok".
    db.prisma.bundle.deleteMany({ where: { state: 'ok', projectIds: { has: projectId } } }),
  ]);
  announce('projects-changed');
  return count;
}

/** The rows that answer to the same paths or debug IDs, the newest last. */
async function readRelated(tx: Queryable, target: MapTarget, maps: NewMap[]): Promise<KnownMap[]> {
  const { rows } = await tx.query<KnownMap>(
    `SELECT release, dist, path, replace(debug_id::text, '-', '') AS "debugId", sha256, uploaded_at AS "uploadedAt"
     FROM artifacts WHERE project_id = $1 AND (debug_id = ANY($5::uuid[])
       OR release = $2 AND dist = $3 AND path = ANY($4) AND (release <> '' OR debug_id IS NULL))
     ORDER BY uploaded_at, id`,
    [
      target.projectId,
      target.release,
      target.dist,
      maps.flatMap(({ path }) => [scriptOf(path), `${scriptOf(path)}.map`]),
      maps.map(({ debugId }) => debugId),
    ],
  );
  return rows;
}

function compareWith(known: KnownMap[], target: MapTarget): (map: NewMap) => Effect {
  const bySlot = new Map(known.map((row) => [slotOf(row), row]));
  const inForce = new Map(known.flatMap((row) => namesOf(row).map((name) => [name, row])));
  return (map) => {
    const own = bySlot.get(slotOf({ ...target, ...map }));
    if (own && own.sha256 !== map.sha256) {
      return map.announcedAt && new Date(map.announcedAt) < own.uploadedAt ? 'none' : 'replaces';
    }
    // After a rollback an old map is uploaded again, and must win its names back.
    const isOutranked = namesOf({ ...target, ...map }).some((name) => {
      const rival = inForce.get(name);
      return rival && rival.sha256 !== map.sha256 && (!own || rival.uploadedAt > own.uploadedAt);
    });
    return isOutranked ? 'replaces' : own ? 'none' : 'adds';
  };
}

async function write(tx: Queryable, { projectId, release, dist }: MapTarget, maps: NewMap[]): Promise<void> {
  await tx.query(
    `WITH revised AS (UPDATE projects SET maps_revision = maps_revision + 1 WHERE id = $1 RETURNING maps_revision)
     INSERT INTO artifacts (id, project_id, release, dist, path, debug_id, sha256, size_bytes, revision, uploaded_at)
     SELECT coalesce(id, nextval('artifacts_id_seq')), $1, $2, $3, path, "debugId", sha256, "sizeBytes",
       maps_revision, coalesce("announcedAt", now())
     FROM revised, jsonb_to_recordset($4)
       AS map (id int, path text, "debugId" uuid, sha256 text, "sizeBytes" int, "announcedAt" timestamptz)
     ON CONFLICT (project_id, release, dist, path, debug_id) DO UPDATE SET sha256 = excluded.sha256,
       size_bytes = excluded.size_bytes, revision = excluded.revision, uploaded_at = excluded.uploaded_at`,
    [projectId, release, dist, JSON.stringify(maps)],
  );
}

/** An upload that changes nothing still keeps its maps from expiring. */
async function renew(tx: Queryable, { projectId, release, dist }: MapTarget, maps: NewMap[]): Promise<void> {
  await tx.query(
    `UPDATE artifacts AS a SET used_at = now() FROM jsonb_to_recordset($4) AS map (path text, "debugId" uuid)
     WHERE (project_id, release, dist, a.path) = ($1, $2, $3, map.path) AND debug_id IS NOT DISTINCT FROM "debugId"`,
    [projectId, release, dist, JSON.stringify(maps)],
  );
}

type Named = Pick<KnownMap, 'release' | 'dist' | 'path' | 'debugId'>;

function slotOf({ release, dist, path, debugId }: Named): string {
  return [release, dist, path, debugId].join('\0');
}

/** What a frame can find a map by. */
function namesOf({ release, dist, path, debugId }: Named): string[] {
  return [...(debugId ? [debugId] : []), ...(release ? [[release, dist, scriptOf(path)].join('\0')] : [])];
}

function scriptOf(path: string): string {
  return path.replace(/\.map$/, '');
}
