import type { DropReason } from '@errata/model';
import type { PayloadError } from '@errata/protocols';

/** An answer other than success, with a sentence for whoever reads the SDK's debug output. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: DropReason | 'missing_key' | 'invalid_key' | 'wrong_project' | 'internal_error',
    detail: string,
    readonly headers: Record<string, string | number> = {},
  ) {
    super(detail);
  }
}

const PAYLOAD_STATUS: Record<PayloadError['reason'], number> = {
  malformed: 400,
  too_deep: 400,
  too_large: 413,
  too_many_items: 413,
  unknown_encoding: 415,
};

export function refusalFor(error: PayloadError): Refusal {
  return new Refusal(PAYLOAD_STATUS[error.reason], error.reason, error.message);
}
