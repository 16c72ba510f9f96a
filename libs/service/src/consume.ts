import { Counter, Gauge, type Registry } from 'prom-client';
import type { Stream } from '@errata/bus';
import { isDatabaseOutage, parkItem, type ItemOwner } from '@errata/db';
import type { ServiceContext } from './runtime';

interface Handler<Item> {
  handle: (items: Item[]) => Promise<void>;
  /** Whose outcomes should show an item that had to be parked. */
  ownerOf?: (item: Item) => ItemOwner;
}

const metricsByRegistry = new WeakMap<Registry, ReturnType<typeof createMetrics>>();

/** Works through a stream until the process stops, waiting out Postgres's outages and parking what keeps failing. */
export async function consume<Item>(
  { runtime, log }: ServiceContext,
  stream: Stream<Item>,
  { handle, ownerOf }: Handler<Item>,
): Promise<void> {
  const [db, bus] = [await runtime.database(), await runtime.bus()];
  const metrics = metricsByRegistry.get(runtime.metrics) ?? createMetrics(runtime.metrics);
  metricsByRegistry.set(runtime.metrics, metrics);
  const labels = { stream: stream.name };
  metrics.backlogs.set(stream.name, () => bus.backlog(stream));
  for (const counter of [metrics.handled, metrics.parked, metrics.redelivered]) counter.inc(labels, 0);

  const consumer = bus.consume(stream, {
    log: log.child(labels),
    isOutage: isDatabaseOutage,
    onRedelivery: () => metrics.redelivered.inc(labels),
    async handle(items) {
      await handle(items);
      metrics.handled.inc(labels, items.length);
    },
    async park({ item, payload, error }) {
      await parkItem(db, { stream: stream.name, payload, error, owner: item && ownerOf?.(item) });
      metrics.parked.inc(labels);
    },
  });
  runtime.onStop(() => consumer.stop());
}

function createMetrics(registry: Registry) {
  const common = { labelNames: ['stream'] as const, registers: [registry] };
  const backlogs = new Map<string, () => Promise<number>>();
  new Gauge({
    ...common,
    name: 'errata_stream_backlog_messages',
    help: 'Batches that are waiting or being worked on',
    async collect() {
      await Promise.all(
        [...backlogs].map(async ([stream, read]) => this.set({ stream }, await read().catch(() => NaN))),
      );
    },
  });
  return {
    backlogs,
    handled: new Counter({ ...common, name: 'errata_stream_handled_items_total', help: 'Items that were handled' }),
    parked: new Counter({
      ...common,
      name: 'errata_stream_parked_items_total',
      help: 'Items set aside after repeated failure',
    }),
    redelivered: new Counter({
      ...common,
      name: 'errata_stream_redelivered_messages_total',
      help: 'Batches that were delivered again',
    }),
  };
}
