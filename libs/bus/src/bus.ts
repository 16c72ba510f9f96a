import { AckPolicy, connect, DiscardPolicy, Events, nanos, NatsError, RetentionPolicy, StorageType } from 'nats';
import type { NatsConnection } from 'nats';
import type { Logger } from 'pino';
import { connectionOptions } from './connection';
import { ACK_WAIT_MS, Consumer, type ConsumerOptions } from './consumer';
import { FairPublisher } from './fair-publisher';
import { stateOf, type StreamState } from './inspect';
import { Publisher } from './publisher';
import { STREAMS, type SharedStream, type Stream, type Topic } from './streams';
import { openTailFeed, watchTail, type TailMessage } from './tail';

const STREAM_NAME_IN_USE = 10058;
/** Covers a publisher's retries. Later duplicates are caught by Postgres. */
const DUPLICATE_WINDOW_MS = 15_000;

export interface BusOptions {
  /** One or more `nats://` URLs, separated by commas. */
  url: string;
  maxStreamBytes: number;
  replicas: number;
  log: Logger;
}

export class Bus {
  connected = true;
  private readonly reconnectListeners: (() => void)[] = [];

  private constructor(
    private readonly connection: NatsConnection,
    private readonly options: BusOptions,
  ) {}

  static async connect(options: BusOptions): Promise<Bus> {
    const connection = await connect(connectionOptions(options.url));
    const bus = new Bus(connection, options);
    try {
      await bus.declareStreams();
    } catch (error) {
      await connection.close();
      throw error;
    }
    void bus.followConnection();
    return bus;
  }

  publisher<Item>(stream: Stream<Item>): Publisher<Item> {
    return new Publisher(this.connection, stream);
  }

  /** For a stream that has an overflow. */
  fairPublisher<Item extends { projectId: number }>(stream: SharedStream<Item>): FairPublisher<Item> {
    return new FairPublisher(this.publisher(stream), this.publisher(stream.overflow));
  }

  consume<Item>(stream: Stream<Item>, options: ConsumerOptions<Item>): { stop(): Promise<void> } {
    return new Consumer(this.connection, stream, options);
  }

  async backlog(stream: Stream<unknown>): Promise<StreamState> {
    const manager = await this.connection.jetstreamManager({ checkAPI: false, timeout: 1000 });
    return stateOf(await manager.streams.info(stream.name));
  }

  announce(topic: Topic): void {
    this.connection.publish(`errata.hint.${topic}`);
  }

  listen(topic: Topic, listener: () => void): void {
    this.connection.subscribe(`errata.hint.${topic}`, { callback: listener });
  }

  /** Whatever core NATS carried in the meantime has been missed. */
  onReconnect(listener: () => void): void {
    this.reconnectListeners.push(listener);
  }

  openTailFeed(): (projectId: number, message: TailMessage) => void {
    return openTailFeed(this.connection);
  }

  watchTail(projectId: number, listener: (message: TailMessage) => void): Promise<() => void> {
    return watchTail(this.connection, projectId, listener);
  }

  async close(): Promise<void> {
    // Sends the last acknowledgements. Were they lost, their messages would only be delivered again.
    if (this.connected) await this.connection.flush().catch(() => {});
    await this.connection.close();
  }

  private async declareStreams(): Promise<void> {
    const { streams, consumers } = await this.connection.jetstreamManager();
    for (const { name, subject, consumer } of STREAMS) {
      const adjustable = {
        subjects: [subject],
        // A full stream refuses new messages instead of deleting accepted ones.
        discard: DiscardPolicy.New,
        max_bytes: this.options.maxStreamBytes,
        num_replicas: this.options.replicas,
        duplicate_window: nanos(DUPLICATE_WINDOW_MS),
      };
      try {
        await streams.add({ name, retention: RetentionPolicy.Workqueue, storage: StorageType.File, ...adjustable });
      } catch (error) {
        if (!(error instanceof NatsError && error.api_error?.err_code === STREAM_NAME_IN_USE)) throw error;
        // Lowering the limit below what a stream holds would delete its oldest messages.
        const { state } = await streams.info(name);
        if (state.bytes < adjustable.max_bytes / 2) await streams.update(name, adjustable);
      }
      await consumers.add(name, {
        durable_name: consumer,
        ack_policy: AckPolicy.Explicit,
        ack_wait: nanos(ACK_WAIT_MS),
        max_ack_pending: 50_000,
      });
    }
  }

  private async followConnection(): Promise<void> {
    const { log } = this.options;
    for await (const { type } of this.connection.status()) {
      if (type === Events.Disconnect) {
        this.connected = false;
        log.warn('Lost the connection to NATS');
      } else if (type === Events.Reconnect) {
        this.connected = true;
        log.info('Reconnected to NATS');
        for (const listener of this.reconnectListeners) listener();
        // The server may have come back empty.
        await this.declareStreams().catch((error: unknown) =>
          log.warn({ err: error }, 'Could not declare the streams'),
        );
      }
    }
  }
}
