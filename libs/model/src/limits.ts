const KiB = 1024;
const MiB = 1024 * KiB;

/** Past one of these, the item or the request is refused and counted. */
export const LIMITS = {
  eventBytes: MiB,
  /** Holds both before and after decompression. */
  requestBytes: 20 * MiB,
  nestingDepth: 100,
  envelopeItems: 1000,
  eventsPerBatch: 1000,
  envelopeHeaderBytes: 64 * KiB,
  /** Logs and spans together. */
  entriesPerRequest: 10_000,
  /** Fluent Bit sends about 2 MB at once, however many lines that is, and cannot be told to send fewer. */
  linesPerRequest: 50_000,
  /** Objects and arrays in one request of logs or spans. Each costs far more memory than the two bytes it takes. */
  structuresPerRequest: 1_500_000,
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
  logMessage: 32_768,
  /** One log or span, as JSON. */
  entryBytes: 128 * KiB,
  /** Attributes that are copied many times: a resource's into its entries, a span's into its errors. */
  sharedAttributeBytes: 4 * KiB,
  spanEvents: 200,
} as const;
