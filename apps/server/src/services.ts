import type { Service } from '@errata/service';

// In the order of starting. They stop in reverse: the door closes first, and the consumers finish what they hold.
const STARTS: Record<string, () => Promise<Service['start']>> = {
  api: async () => (await import('@errata/api')).startApi,
  retention: async () => (await import('@errata/retention')).startRetention,
  alerter: async () => (await import('@errata/alerter')).startAlerter,
  'log-writer': async () => (await import('@errata/log-writer')).startLogWriter,
  grouper: async () => (await import('@errata/grouper')).startGrouper,
  symbolicator: async () => (await import('@errata/symbolicator')).startSymbolicator,
  'ingest-api': async () => (await import('@errata/ingest-api')).startIngestApi,
};

export const SERVICE_NAMES = Object.keys(STARTS);

/** A service's code is loaded only if it runs. */
export function servicesNamed(names: string[]): Service[] {
  return Object.entries(STARTS)
    .filter(([name]) => names.includes(name))
    .map(([name, load]) => ({ name, start: async (context) => (await load())(context) }));
}
