import { LRUCache } from 'lru-cache';
import type { Database } from '@errata/db';
import type { ErrorEvent, Frame, Unmapped } from '@errata/model';
import { ArtifactIndex, scriptOf, type Artifact } from '@errata/sourcemaps';

const MAX_CACHED_ARTIFACTS = 100_000;

/** The hash of the map that describes a frame's script, or why there is none. */
export type FindMap = (event: ErrorEvent, frame: Frame) => string | Unmapped;

/** Knows which maps have been uploaded. Entries are keyed by the project's revision, so none is ever stale. */
export class Catalogue {
  private readonly releases = new LRUCache<string, ArtifactIndex>({
    maxSize: MAX_CACHED_ARTIFACTS,
    sizeCalculation: ({ artifacts }) => Math.min(artifacts.length + 10, MAX_CACHED_ARTIFACTS),
  });

  constructor(private readonly db: Database) {}

  async prepare(events: ErrorEvent[]): Promise<FindMap> {
    const revisions = await this.readRevisions(events);
    const keyOf = ({ projectId, release }: ErrorEvent): string => `${projectId} ${revisions.get(projectId)} ${release}`;
    const indexes = new Map<string, ArtifactIndex>();
    for (const event of events) {
      const key = keyOf(event);
      if (event.release === undefined || indexes.has(key)) continue;
      const index = this.releases.get(key) ?? (await this.readRelease(event.projectId, event.release));
      this.releases.set(key, index);
      indexes.set(key, index);
    }

    return (event, frame) => {
      const index = event.release === undefined ? undefined : indexes.get(keyOf(event));
      if (!index) return { reason: 'no_release' };
      if (index.artifacts.length === 0) return { reason: 'nothing_uploaded' };
      return index.find(scriptOf(frame.raw ?? frame), event.dist)?.sha256 ?? { reason: 'no_such_path' };
    };
  }

  private async readRevisions(events: ErrorEvent[]): Promise<Map<number, number>> {
    const rows = await this.db.query<{ id: number; revision: number }>(
      'SELECT id, maps_revision AS revision FROM projects WHERE id = ANY($1)',
      [[...new Set(events.map(({ projectId }) => projectId))]],
    );
    return new Map(rows.map(({ id, revision }) => [id, revision]));
  }

  private async readRelease(projectId: number, release: string): Promise<ArtifactIndex> {
    const sql = 'SELECT path, dist, sha256 FROM artifacts WHERE project_id = $1 AND release = $2';
    return new ArtifactIndex(await this.db.query<Artifact>(sql, [projectId, release]));
  }
}
