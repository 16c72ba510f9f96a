import { setTimeout as sleep } from 'node:timers/promises';
import type { Msg, NatsConnection } from 'nats';
import type { Logger } from 'pino';
import { decodeMessage, isFromNewerRelease } from './message';
import { BusUnavailable } from './publisher';
import { acknowledge, deliveryCount, giveBack, isLarge, Puller, reportProgress } from './puller';
import type { Stream } from './streams';

/** How long a dead replica's messages stay unavailable. A live one renews its hold three times within it. */
export const ACK_WAIT_MS = 10_000;
const ATTEMPTS_ALONE = 3;
/** A message delivered this often without an answer is probably killing whoever takes it. */
const SUSPECT_DELIVERIES = 3;
const MAX_DELIVERIES = 20;
const NEWER_RELEASE_DELAY_MS = 60_000;
const MAX_OUTAGE_PAUSE_MS = 2000;
/** A transaction costs as much as dozens of items, so a steady flow is left to gather, and longer if it is heavy. */
const GATHER_MS = { least: 100, perMessage: 15, most: 300 };

export interface ParkedItem<Item> {
  /** Absent if the payload could not even be parsed. */
  item?: Item;
  payload: Buffer;
  error: string;
}

export interface ConsumerOptions<Item> {
  /** Must be idempotent. The items are acknowledged when it resolves. `jsonOf` gives an item as it came. */
  handle: (items: Item[], jsonOf: (item: Item) => string | undefined) => Promise<void>;
  /** Must durably keep an item that `handle` cannot take. */
  park: (parked: ParkedItem<Item>) => Promise<void>;
  /** Whether an error is no item's fault, and so is waited out. */
  isOutage: (error: unknown) => boolean;
  onRedelivery: () => void;
  log: Logger;
}

export class Consumer<Item> {
  private readonly puller: Puller;
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;
  private readonly lines = new Map<Item, string>();

  constructor(
    connection: NatsConnection,
    stream: Stream<Item>,
    private readonly options: ConsumerOptions<Item>,
  ) {
    this.puller = new Puller(connection, stream);
    this.running = this.run();
  }

  /** Finishes the batch in hand, unless that is waiting out an outage. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.puller.close();
    await this.running;
  }

  private async run(): Promise<void> {
    while (!this.stopping.signal.aborted) {
      const held = new Set(await this.puller.pull());
      const gathered = held.size > 1 && !isLarge(held) && sleep(gatherMs(held.size));
      const heartbeat = setInterval(() => held.forEach(reportProgress), ACK_WAIT_MS / 3);
      try {
        await this.work(held);
      } catch (error) {
        if (!this.stopping.signal.aborted) this.options.log.error({ err: error }, 'Returning a batch to the queue');
        for (const message of held) giveBack(message, this.stopping.signal.aborted ? 0 : ACK_WAIT_MS);
      } finally {
        clearInterval(heartbeat);
        this.lines.clear();
      }
      await gathered;
    }
  }

  private async work(held: Set<Msg>): Promise<void> {
    const ordinary: Msg[] = [];
    const suspects: Msg[][] = [];
    for (const message of held) {
      const deliveries = deliveryCount(message);
      if (deliveries > 1) this.options.onRedelivery();
      if (isFromNewerRelease(message)) {
        // During an upgrade, a newer replica will take it.
        giveBack(message, NEWER_RELEASE_DELAY_MS);
        held.delete(message);
      } else if (deliveries > SUSPECT_DELIVERIES) suspects.push([message]);
      else ordinary.push(message);
    }

    for (const batch of [ordinary, ...suspects]) {
      const items: Item[] = [];
      for (const message of batch) items.push(...(await this.open(message)));
      if (items.length > 0) await this.handleOrIsolate(items);
      for (const message of batch) {
        acknowledge(message);
        held.delete(message);
      }
    }
  }

  private async open(message: Msg): Promise<Item[]> {
    let lines: string[];
    try {
      lines = decodeMessage(message);
    } catch (error) {
      await this.park({ payload: Buffer.from(message.data), error: String(error) });
      return [];
    }
    const isHopeless = deliveryCount(message) > MAX_DELIVERIES;
    const items: Item[] = [];
    for (const line of lines) {
      const item = parseItem<Item>(line);
      if (item && !isHopeless) {
        items.push(item);
        this.lines.set(item, line);
      } else {
        const error = item ? `Delivered ${MAX_DELIVERIES} times without an answer` : 'Not a JSON object';
        await this.park({ item, payload: Buffer.from(line), error });
      }
    }
    return items;
  }

  /** Halves a failing batch until the items at fault stand alone, so that their neighbours get through. */
  private async handleOrIsolate(items: Item[], attempt = 1): Promise<void> {
    try {
      await this.outlastOutages(() => this.options.handle(items, (item) => this.lines.get(item)));
    } catch (error) {
      this.stopping.signal.throwIfAborted();
      if (items.length > 1) {
        await this.handleOrIsolate(items.slice(0, items.length >> 1));
        await this.handleOrIsolate(items.slice(items.length >> 1));
      } else if (attempt < ATTEMPTS_ALONE) {
        await this.handleOrIsolate(items, attempt + 1);
      } else {
        await this.park({ item: items[0], payload: Buffer.from(JSON.stringify(items[0])), error: String(error) });
      }
    }
  }

  private async park(parked: ParkedItem<Item>): Promise<void> {
    await this.outlastOutages(() => this.options.park(parked));
    this.options.log.error({ cause: parked.error }, 'Parked an item that keeps failing');
  }

  private async outlastOutages(action: () => Promise<void>): Promise<void> {
    for (let attempt = 0; ; attempt++) {
      try {
        return await action();
      } catch (error) {
        if (!(error instanceof BusUnavailable || this.options.isOutage(error))) throw error;
        if (attempt % 30 === 0) this.options.log.warn({ cause: String(error) }, 'Waiting out an outage');
        await sleep(Math.min(50 * 2 ** attempt, MAX_OUTAGE_PAUSE_MS), undefined, { signal: this.stopping.signal });
      }
    }
  }
}

function gatherMs(messages: number): number {
  return Math.min(Math.max(GATHER_MS.least, messages * GATHER_MS.perMessage), GATHER_MS.most);
}

/** Only Errata's own services write to these streams, so the shape is trusted; a wrong one fails in `handle`. */
function parseItem<Item>(line: string): Item | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null ? (value as Item) : undefined;
  } catch {
    return undefined;
  }
}
