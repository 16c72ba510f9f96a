import { sha256Of } from '@errata/blobs';
import type { Commit } from '../access/audit';
import type { Deps } from '../http/api';
import { Problem } from '../http/problem';
import { storeBlob } from './blobs';
import { recordMaps, type MapTarget, type NewMap } from './record';

/** A map whose bytes are still to come. */
export type AnnouncedMap = MapTarget & Required<NewMap>;

/** Gives the map the id that it has or will have. Nothing is stored until its bytes arrive. */
export async function announceMap({ db }: Deps, map: MapTarget & NewMap): Promise<AnnouncedMap> {
  const [{ id, now } = { id: 0, now: new Date() }] = await db.query<{ id: number; now: Date }>(
    `SELECT now()::timestamptz(3), coalesce(
       (SELECT id FROM artifacts
        WHERE project_id = $1 AND release = $2 AND dist = $3 AND path = $4 AND debug_id IS NOT DISTINCT FROM $5),
       nextval('artifacts_id_seq')::int) AS id`,
    [map.projectId, map.release, map.dist, map.path, map.debugId],
  );
  return { ...map, id, announcedAt: now.toISOString() };
}

export async function acceptMap(
  deps: Deps,
  map: AnnouncedMap,
  content: Buffer,
  commit: Commit = (change) => change(),
): Promise<void> {
  requireSize(map, content.length);
  if ((await sha256Of(content)) !== map.sha256)
    throw new Problem(400, 'The sha256 of the content is not the one that was announced.');
  await storeBlob(deps, content, map.sha256);
  await commit(() => recordMaps(deps, map, [map]));
}

export function requireSize({ sizeBytes }: AnnouncedMap, actual: number): void {
  if (actual !== sizeBytes) throw new Problem(400, `The size is ${actual} bytes, but ${sizeBytes} were announced.`);
}
