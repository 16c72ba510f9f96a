// Parsing a large map takes a second or more, so it happens on this thread, which also owns the parsed maps.
import { parentPort, workerData } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { decodeMap, InvalidSourceMap, SourceMap } from '@errata/sourcemaps/parser';
import type { LookupReply, LookupRequest } from './worker-protocol';

const maxBytes = Number(workerData);
const maps = new LRUCache<string, SourceMap>({
  maxSize: maxBytes,
  // A map larger than the whole cache is still kept, alone.
  sizeCalculation: (map) => Math.min(map.bytes, maxBytes),
  dispose: (map) => map.destroy(),
});

async function lookUp({ sha256, positions, content }: LookupRequest): Promise<LookupReply> {
  try {
    if (content) maps.set(sha256, await SourceMap.parse(decodeMap(content)));
  } catch (error) {
    if (error instanceof InvalidSourceMap) return { kind: 'invalid', problem: error.message };
    throw error;
  }
  const map = maps.get(sha256);
  if (!map) return { kind: 'not_loaded' };
  return {
    kind: 'found',
    positions: positions.map(({ line, column }) => map.lookup(line, column)),
    cachedBytes: maps.calculatedSize,
  };
}

// Any other failure ends the thread, since the decoder's memory may be corrupt. The reader starts another.
parentPort?.on(
  'message',
  (request: LookupRequest) => void lookUp(request).then((reply) => parentPort?.postMessage(reply)),
);
