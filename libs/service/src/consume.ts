import { Counter, Gauge, type Registry } from 'prom-client';
import type { ConsumerOptions, Stream, StreamState } from '@errata/bus';
import { isDatabaseOutage, parkItem, type ItemOwner } from '@errata/db';
import type { ServiceContext } from './runtime';

interface Handler<Item> {
  handle: ConsumerOptions<Item>['handle'];
  /** Whose outcomes should show an item that had to be parked. */
  ownerOf?: (item: Item) => ItemOwner;
}

const metricsByRegistry = new WeakMap<Registry, ReturnType<typeof createMetrics>>();

/** Works through a stream until the process stops, waiting out Postgres's outages and parking what keeps failing. */
export async function consume<Item>(
  context: ServiceContext,
  stream: Stream<Item>,
  { handle, ownerOf }: Handler<Item>,
): Promise<void> {
  if (stream.overflow) await consume(context, stream.overflow, { handle, ownerOf });
  const { runtime, log } = context;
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
    async handle(items, jsonOf) {
      await handle(items, jsonOf);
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
  const backlogs = new Map<string, () => Promise<StreamState>>();
  const gauge = (name: string, help: string, pick: (state: StreamState) => number): Gauge =>
    new Gauge({
      ...common,
      name,
      help,
      async collect() {
        await Promise.all(
          [...backlogs].map(async ([stream, read]) => this.set({ stream }, await read().then(pick, () => NaN))),
        );
      },
    });
  gauge('errata_stream_backlog_messages', 'Batches that are waiting or being worked on', (state) => state.messages);
  gauge('errata_stream_oldest_seconds', 'The age of the oldest of those', (state) => state.oldestSeconds);
  gauge('errata_stream_fullness_ratio', 'At 1, the stream refuses new data', (state) => state.fullness);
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
