import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { NatsError, type NatsConnection } from 'nats';
import { encodeMessage } from './message';
import type { Stream } from './streams';

/** Large enough to share an fsync widely, small enough for NATS's default limit of 1 MB. */
const TARGET_MESSAGE_LENGTH = 512 * 1024;
/** Well under what a consumer pulls at once, whatever the server allows. */
const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
const HEADER_ALLOWANCE = 256;
/** One message is being synced while the next is on its way. */
const MAX_IN_FLIGHT = 2;
const MAX_WAITING_LENGTH = 64 * 1024 * 1024;
/** Outlasts a restart of NATS, and ends before the five seconds that the least patient SDK waits. */
const PATIENCE_MS = 4000;

export class BusUnavailable extends Error {}
export class ItemTooLarge extends Error {}

interface Waiting {
  line: string;
  deadline: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** Group commit: whatever is published while earlier messages await their acknowledgement shares the next one. */
export class Publisher<Item> {
  private readonly waiting: Waiting[] = [];
  private waitingLength = 0;
  private inFlight = 0;
  private scheduled = false;

  constructor(
    private readonly connection: NatsConnection,
    private readonly stream: Stream<Item>,
  ) {}

  /** Resolves once JetStream has acknowledged the item. */
  publish(item: Item): Promise<void> {
    if (this.waitingLength > MAX_WAITING_LENGTH)
      return Promise.reject(new BusUnavailable('the queue is not keeping up'));
    const line = JSON.stringify(item);
    return new Promise((resolve, reject) => {
      this.waiting.push({ line, deadline: Date.now() + PATIENCE_MS, resolve, reject });
      this.waitingLength += line.length;
      this.scheduleFlush();
    });
  }

  private scheduleFlush(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setImmediate(() => {
      this.scheduled = false;
      while (this.waiting.length > 0 && this.inFlight < MAX_IN_FLIGHT) {
        this.inFlight++;
        void this.settle(this.takeBatch()).finally(() => {
          this.inFlight--;
          this.scheduleFlush();
        });
      }
    });
  }

  private takeBatch(): Waiting[] {
    let count = 0;
    let length = 0;
    for (const { line } of this.waiting) {
      if (count > 0 && length + line.length > TARGET_MESSAGE_LENGTH) break;
      count++;
      length += line.length;
    }
    this.waitingLength -= length;
    return this.waiting.splice(0, count);
  }

  private async settle(batch: Waiting[]): Promise<void> {
    try {
      await this.send(batch);
      for (const item of batch) item.resolve();
    } catch (error) {
      if (error instanceof ItemTooLarge && batch.length > 1) for (const item of batch) await this.settle([item]);
      else for (const item of batch) item.reject(error);
    }
  }

  private async send(batch: Waiting[]): Promise<void> {
    const maxBytes = Math.min(this.connection.info?.max_payload ?? 2 ** 20, MAX_MESSAGE_BYTES) - HEADER_ALLOWANCE;
    const { data, headers } = encodeMessage(
      batch.map(({ line }) => line),
      maxBytes,
    );
    if (data.length > maxBytes) throw new ItemTooLarge(`it exceeds the queue's message limit of ${maxBytes} bytes`);

    // The id lets JetStream discard a retry of a message that did arrive.
    const options = { headers, msgID: randomUUID(), timeout: PATIENCE_MS / 2 };
    for (;;) {
      try {
        await this.connection.jetstream().publish(this.stream.subject, data, options);
        return;
      } catch (error) {
        const refusal = error instanceof NatsError ? error.api_error?.description : undefined;
        if (refusal) throw new BusUnavailable(`the queue refused it: ${refusal}`);
        if (Date.now() > (batch[0]?.deadline ?? 0))
          throw new BusUnavailable('the queue is not answering', { cause: error });
        await sleep(100);
      }
    }
  }
}
