import type { Channel } from './channels';

/** Beyond this, a reader's logs are counted instead of queued. */
const MAX_PENDING_BYTES = 1024 * 1024;

/** Sends what a reader can take, and tells it how much it has missed once it takes again. */
export class Reader {
  private missed = 0;

  constructor(private readonly channel: Channel) {}

  offer<Log>(logs: Log[], toJson: (log: Log) => string): void {
    this.reportMissed();
    if (this.missed > 0 || this.channel.pendingBytes() > MAX_PENDING_BYTES) this.missed += logs.length;
    else if (logs.length > 0) this.channel.sendLogs(logs.map(toJson));
  }

  /** Waits until half of the queue has gone, so that a slow reader gets runs of logs and not a notice after each. */
  reportMissed(): void {
    if (this.missed === 0 || this.channel.pendingBytes() > MAX_PENDING_BYTES / 2) return;
    this.channel.sendMissed(this.missed);
    this.missed = 0;
  }
}
