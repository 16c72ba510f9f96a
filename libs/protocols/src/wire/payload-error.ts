import type { DropReason } from '@errata/model';

export type PayloadFault = Extract<
  DropReason,
  'malformed' | 'too_large' | 'too_deep' | 'too_many_items' | 'unknown_encoding'
>;

/** The sender's bytes cannot be used. The message is for the sender, the reason for the outcome counts. */
export class PayloadError extends Error {
  constructor(
    readonly reason: PayloadFault,
    message: string,
    /** How many items are lost with them, where that is known. */
    readonly count = 1,
  ) {
    super(message);
  }
}

export function tooLarge(what: string, limitBytes: number): PayloadError {
  const limit = limitBytes >= 2 ** 20 ? `${limitBytes / 2 ** 20} MiB` : `${limitBytes / 2 ** 10} KiB`;
  return new PayloadError('too_large', `${what} is too large: the limit is ${limit}.`);
}
