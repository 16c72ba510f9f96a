// Live tail runs on core NATS: nothing is stored, and nothing is sent for a project that nobody watches.
import type { NatsConnection } from '@nats-io/transport-node';
import type { LogEntry } from '@errata/model';

const WATCHED = 'errata.tail.watched';
const WHO_WATCHES = 'errata.tail.who-watches';
const RENEW_MS = 2000;
const WATCH_LASTS_MS = 15_000;

/** Stored logs of one batch. Their serial numbers count up from the first. */
export interface TailMessage {
  firstSerial: string;
  logs: LogEntry[];
}

const subjectOf = (projectId: number): string => `errata.tail.logs.${projectId}`;

/** Gives the function through which a log-writer offers what it has stored. */
export function openTailFeed(connection: NatsConnection): (projectId: number, message: TailMessage) => void {
  const watchedUntil = new Map<number, number>();
  connection.subscribe(WATCHED, {
    callback: (error, message) =>
      void (error ?? watchedUntil.set(Number(message.string()), Date.now() + WATCH_LASTS_MS)),
  });
  connection.publish(WHO_WATCHES);

  return (projectId, message) => {
    if (Date.now() < (watchedUntil.get(projectId) ?? 0))
      connection.publish(subjectOf(projectId), JSON.stringify(message));
  };
}

/** Has told the writers by the time that it resolves. Gives the function that ends the watch. */
export async function watchTail(
  connection: NatsConnection,
  projectId: number,
  listener: (message: TailMessage) => void,
): Promise<() => void> {
  const renew = (): void => connection.publish(WATCHED, String(projectId));
  const subscriptions = [
    connection.subscribe(subjectOf(projectId), {
      callback: (error, message) => void (error ?? listener(message.json())),
    }),
    connection.subscribe(WHO_WATCHES, { callback: renew }),
  ];
  const timer = setInterval(renew, RENEW_MS).unref();
  renew();
  // Should NATS be away, the renewals tell the writers once it is back.
  await connection.flush().catch(() => {});
  return () => {
    clearInterval(timer);
    for (const subscription of subscriptions) subscription.unsubscribe();
  };
}
