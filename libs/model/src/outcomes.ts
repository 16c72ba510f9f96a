/** `other` covers what SDKs send beside errors, logs and spans: sessions, attachments and so on. */
export type Signal = 'events' | 'logs' | 'spans' | 'other';

/** Why one of Errata's own SDKs may say that it dropped something. */
export const CLIENT_LOSSES = ['buffer_full', 'sampled', 'before_send', 'too_large', 'refused', 'unreadable'] as const;

export type DropReason =
  | 'malformed'
  | 'too_large'
  | 'too_deep'
  | 'too_many_items'
  | 'unknown_encoding'
  | 'rate_limited'
  | 'key_rate_limited'
  | 'over_quota'
  | 'revoked_key'
  | 'origin_not_allowed'
  /** It was on its way when its end user was erased. */
  | 'erased'
  | 'bus_unavailable'
  | 'parked'
  | 'sampled'
  | 'discarded'
  /** The event counts in its issue, but its body was not kept. */
  | 'flood_control'
  | `client_${(typeof CLIENT_LOSSES)[number]}`
  | `unsupported_${string}`;

export type Outcome = 'stored' | 'duplicate' | DropReason;

export interface OutcomeCount {
  projectId: number;
  signal: Signal;
  outcome: Outcome;
  /** Any instant within the hour that is counted, in epoch milliseconds. */
  at: number;
  count: number;
}

/** Drops seen by a service that does not write to Postgres. The id makes a redelivery harmless. */
export interface OutcomeReport {
  id: string;
  counts: OutcomeCount[];
}

/** Sums counts that belong to one project, signal, outcome and hour. */
export class OutcomeTally {
  private readonly sums = new Map<string, OutcomeCount>();

  add(count: OutcomeCount): void {
    const key = `${count.projectId} ${count.signal} ${count.outcome} ${Math.floor(count.at / 3_600_000)}`;
    const sum = this.sums.get(key);
    if (sum) sum.count += count.count;
    else this.sums.set(key, { ...count });
  }

  /** Gives the sums and starts afresh. */
  take(): OutcomeCount[] {
    const counts = [...this.sums.values()];
    this.sums.clear();
    return counts;
  }
}
