import type { DropReason, ErrorEvent, Signal } from '@errata/model';
import type { PayloadError } from './payload-error';

/** What the server knows about a request, apart from its body. */
export interface Arrival {
  projectId: number;
  receivedAt: number;
  clientIp: string;
}

/** Every item of a request ends up in exactly one of these lists. */
export interface Decoded {
  events: ErrorEvent[];
  /** Events that could not be read. */
  rejected: PayloadError[];
  /** Items of a kind that Errata does not store. */
  skipped: { signal: Signal; reason: DropReason; count: number }[];
}
