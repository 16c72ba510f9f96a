import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { Counter, Gauge } from 'prom-client';
import type { Unmapped } from '@errata/model';
import type { ServiceContext } from '@errata/service';
import type { OriginalPosition } from '@errata/sourcemaps';
import { MapSource } from './map-source';
import type { LookupReply, LookupRequest, Position } from './worker-protocol';

const WORKER_TIMEOUT_MS = 30_000;
const WORKER_HEAP_MIB = 1024;
const MAX_FINDINGS_BYTES = 16 * 1024 * 1024;

type Finding = OriginalPosition | Unmapped;

/** Looks positions up in uploaded maps, and never fails: whatever goes wrong becomes a frame's reason. */
export class MapReader {
  private worker?: Worker;
  private readonly oneAtATime = pLimit(1);
  /** A flood repeats the same few positions, which then never leave this thread. */
  private readonly findings = new LRUCache<string, Finding>({
    maxSize: MAX_FINDINGS_BYTES,
    sizeCalculation: (finding) => 200 + 2 * JSON.stringify(finding).length,
  });
  private readonly invalidMaps = new LRUCache<string, Unmapped>({ max: 1000, ttl: 3_600_000 });
  private readonly source: MapSource;
  private readonly parsed: Counter;
  private readonly cachedBytes: Gauge;

  constructor(private readonly context: ServiceContext) {
    this.source = new MapSource(context);
    const registers = [context.runtime.metrics];
    this.parsed = new Counter({
      name: 'errata_source_maps_parsed_total',
      help: 'Source maps read and parsed',
      registers,
    });
    this.cachedBytes = new Gauge({
      name: 'errata_source_map_cache_bytes',
      help: 'Estimated size of the parsed maps held',
      registers,
    });
  }

  async lookUp(sha256: string, positions: Position[]): Promise<(Finding | undefined)[]> {
    const keyOf = ({ line, column }: Position): string => `${sha256}:${line}:${column}`;
    const known = positions.map((position) => this.findings.get(keyOf(position)));
    const unknown = new Map(
      positions.filter((_, index) => !known[index]).map((position) => [keyOf(position), position]),
    );
    if (unknown.size === 0) return known;

    const result = await this.oneAtATime(() => this.readMap(sha256, [...unknown.values()]));
    if (!Array.isArray(result)) return known.map((finding) => finding ?? result);
    const fresh = new Map([...unknown.keys()].map((key, index) => [key, result[index]]));
    for (const [key, finding] of fresh) this.findings.set(key, finding);
    return positions.map((position, index) => known[index] ?? fresh.get(keyOf(position)));
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async readMap(sha256: string, positions: Position[]): Promise<Finding[] | Unmapped> {
    const invalid = this.invalidMaps.get(sha256);
    if (invalid) return invalid;

    let reply = await this.ask({ sha256, positions });
    if (reply.kind === 'not_loaded') {
      const content = await this.source.read(sha256);
      if (!content) return { reason: 'map_unavailable' };
      this.parsed.inc();
      reply = await this.ask({ sha256, positions, content });
    }
    if (reply.kind === 'found') {
      this.cachedBytes.set(reply.cachedBytes);
      return reply.positions.map((position) => position ?? { reason: 'position_not_covered' });
    }
    const unmapped: Unmapped = { reason: 'invalid_map', problem: reply.kind === 'invalid' ? reply.problem : undefined };
    this.invalidMaps.set(sha256, unmapped);
    return unmapped;
  }

  private async ask(request: LookupRequest): Promise<LookupReply> {
    this.worker ??= new Worker(new URL('./map-worker.js', import.meta.url), {
      workerData: this.context.settings.mapCacheBytes,
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MIB + this.context.settings.mapCacheBytes / 2 ** 20 },
    });
    try {
      this.worker.postMessage(request);
      const [reply] = (await once(this.worker, 'message', { signal: AbortSignal.timeout(WORKER_TIMEOUT_MS) })) as [
        LookupReply,
      ];
      return reply;
    } catch (error) {
      this.context.log.warn({ sha256: request.sha256, cause: String(error) }, 'A source map broke its parser');
      await this.close();
      return { kind: 'invalid', problem: 'reading it took too much time or memory' };
    }
  }
}
