const MiB = 1024 * 1024;

export const BUNDLE_LIMITS = {
  /** A power of two, which old versions of sentry-cli demand. */
  chunkBytes: 8 * MiB,
  chunksPerRequest: 64,
  requestBytes: 16 * MiB,
  /** One uploader's chunks that no bundle has used yet. */
  waitingChunkBytes: 2048 * MiB,
  zipBytes: 512 * MiB,
  unzippedBytes: 2048 * MiB,
  entries: 20_000,
  manifestBytes: 16 * MiB,
  projects: 50,
} as const;

/** A fault in the bundle itself, which no second attempt would mend. Its message is shown to the uploader. */
export class InvalidBundle extends Error {}

export function inMiB(bytes: number): string {
  return `${Math.ceil(bytes / MiB)} MiB`;
}
