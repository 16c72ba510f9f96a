import { createInbox, nanos, type Msg, type NatsConnection, type Subscription } from 'nats';
import type { Stream } from './streams';

const MAX_MESSAGES = 1000;
const MAX_BYTES = 8 * 1024 * 1024;
const WAIT_MS = 2000;

/**
 * Speaks JetStream's pull protocol directly, to wait for the first message and then take only what is already there:
 * no delay when quiet, large batches when busy. The client's `fetch` waits for a full batch, and its `consume`
 * buffers without bound.
 */
export class Puller {
  private readonly inbox = createInbox();
  private readonly subscription: Subscription;
  private readonly received: Msg[] = [];
  private current?: { replyTo: string; finish(): void };
  private pulls = 0;

  constructor(
    private readonly connection: NatsConnection,
    private readonly stream: Stream<unknown>,
  ) {
    this.subscription = connection.subscribe(`${this.inbox}.*`, {
      callback: (error, message) => {
        if (error) return;
        const isStatus = message.subject.startsWith(this.inbox);
        if (!isStatus) this.received.push(message);
        // A status ends its request, but one that reports a missing consumer comes at once and would make us spin.
        const hasEnded = message.subject === this.current?.replyTo && message.headers?.code !== 503;
        if (hasEnded || this.received.length >= MAX_MESSAGES) this.current?.finish();
      },
    });
  }

  async pull(): Promise<Msg[]> {
    const replyTo = `${this.inbox}.${++this.pulls}`;
    const request = { batch: MAX_MESSAGES, max_bytes: MAX_BYTES, no_wait: true, expires: nanos(WAIT_MS) };
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((finish) => {
      this.current = { replyTo, finish };
      timer = setTimeout(finish, WAIT_MS + 500);
      const subject = `$JS.API.CONSUMER.MSG.NEXT.${this.stream.name}.${this.stream.consumer}`;
      this.connection.publish(subject, JSON.stringify(request), { reply: replyTo });
    });
    clearTimeout(timer);
    return this.received.splice(0);
  }

  close(): void {
    this.subscription.unsubscribe();
    this.current?.finish();
  }
}

/** Whether a pull came near its limits, so that more may be waiting. */
export function isLarge(pulled: Set<Msg>): boolean {
  return pulled.size > MAX_MESSAGES / 2 || [...pulled].reduce((sum, { data }) => sum + data.length, 0) > MAX_BYTES / 2;
}

export function acknowledge(message: Msg): void {
  message.respond('+ACK');
}

export function reportProgress(message: Msg): void {
  message.respond('+WPI');
}

export function giveBack(message: Msg, delayMs = 0): void {
  message.respond(delayMs > 0 ? `-NAK ${JSON.stringify({ delay: nanos(delayMs) })}` : '-NAK');
}

/** The reply subject is `$JS.ACK.[domain.account.]stream.consumer.deliveries.sequence.…`. */
export function deliveryCount({ reply = '' }: Msg): number {
  const tokens = reply.split('.');
  return Number(tokens[tokens.length === 9 ? 4 : 6]);
}
