import type { DropReason, ErrorEvent, LogEntry, Origin, Signal, Span } from '@errata/model';
import type { PayloadError } from './payload-error';

/** What the server knows about a request, apart from its body. */
export interface Arrival {
  projectId: number;
  receivedAt: number;
  clientIp: string;
  /** For logs and spans that do not say where they come from. */
  origin?: Partial<Origin>;
}

export interface Skipped {
  signal: Signal;
  reason: DropReason;
  count: number;
}

/** Every item of a request ends up in exactly one of these lists. */
export interface Decoded {
  events: ErrorEvent[];
  /** Events that could not be read. */
  rejected: PayloadError[];
  /** Items of a kind that Errata does not store. */
  skipped: Skipped[];
  entries?: Entries;
}

/** The logs and spans of a request. */
export interface Entries {
  logs: LogEntry[];
  spans: Span[];
  /** What the error logs and the spans' exceptions yield. */
  errors: ErrorEvent[];
  /** What could not be read, or was beyond a limit. */
  skipped: Skipped[];
}

/** Of logs and spans, which is what a client is told. */
export function countSkipped({ skipped }: Entries): number {
  return skipped.reduce((sum, { signal, count }) => (signal === 'events' ? sum : sum + count), 0);
}
