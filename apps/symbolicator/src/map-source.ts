import { LRUCache } from 'lru-cache';
import type { ServiceContext } from '@errata/service';

/** A failure that is quicker than this holds nothing up. */
const SLOW_FAILURE_MS = 500;
/** So that an outage takes at most a fifth of the symbolicator's time. */
const PAUSE_PER_WAIT = 4;

/** Reads maps from the blob store, and spares events most of the waiting while that is down. */
export class MapSource {
  private pausedUntil = 0;
  private readonly reported = new LRUCache<string, true>({ max: 1000, ttl: 60_000 });

  constructor(private readonly context: ServiceContext) {}

  async read(sha256: string): Promise<Buffer | undefined> {
    const start = Date.now();
    if (start < this.pausedUntil) return undefined;
    try {
      const content = await this.context.runtime.blobs().get(sha256);
      if (!content) this.report(sha256, 'it is missing; api and symbolicator must share one blob store');
      return content;
    } catch (error) {
      const waited = Date.now() - start;
      if (waited > SLOW_FAILURE_MS) this.pausedUntil = Date.now() + PAUSE_PER_WAIT * waited;
      this.report(sha256, String(error));
      return undefined;
    }
  }

  private report(sha256: string, cause: string): void {
    if (this.reported.has(sha256)) return;
    this.reported.set(sha256, true);
    this.context.log.warn({ sha256, cause }, 'Could not read a source map; its events are repaired once it can be');
  }
}
