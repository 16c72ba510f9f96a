export const ALERT_LIMITS = {
  /** In a project whose organisation lacks `alerts.unlimited`. */
  rules: 10,
  destinations: 200,
  /** Tests and repeats that one project can ask for. */
  manualSendsPerMinute: 60,
  windowSeconds: 86_400,
  throttleSeconds: 86_400,
  previewDays: 7,
  /** A preview of a rise looks two windows further back than its first day. */
  countedDays: 9,
  /** How many events one check reads for filters that need bodies. */
  bodies: 500,
  /** How many events one check reads to tell users apart. */
  userEvents: 100_000,
} as const;
