import type { OriginalPosition } from '@errata/sourcemaps';

/** Both start at 1. */
export interface Position {
  line: number;
  column: number;
}

export interface LookupRequest {
  sha256: string;
  positions: Position[];
  /** Sent only after the worker has said that it lacks the map. */
  content?: Uint8Array;
}

export type LookupReply =
  | { kind: 'found'; positions: (OriginalPosition | undefined)[]; cachedBytes: number }
  | { kind: 'not_loaded' }
  | { kind: 'invalid'; problem: string };
