const KiB = 1024;
const MiB = 1024 * KiB;

/** Past one of these, the item or the request is refused and counted. */
export const LIMITS = {
  eventBytes: MiB,
  /** Holds both before and after decompression. */
  requestBytes: 20 * MiB,
  nestingDepth: 100,
  envelopeItems: 1000,
  envelopeHeaderBytes: 64 * KiB,
  /** Logs and spans together. */
  entriesPerRequest: 10_000,
  sourceMapBytes: 50 * MiB,
} as const;

/** Past one of these, the field is cut and the event is kept. Lengths are in UTF-16 code units. */
export const FIELD_LIMITS = {
  message: 8192,
  stackText: 65_536,
  /** Tags, releases, environments, types and the like. */
  name: 200,
  /** Paths, URLs and function names. */
  path: 2048,
  sourceLine: 300,
  contextLines: 10,
  exceptions: 50,
  frames: 250,
  breadcrumbs: 200,
  tags: 200,
  fingerprintParts: 50,
} as const;
