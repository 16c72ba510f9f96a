import type { DropReason } from '@errata/model';
import type { PayloadError } from '@errata/protocols';
import type { RateDecision } from '@errata/service';

export type Headers = Record<string, string | number>;

/** An answer other than success, with a sentence for whoever reads the SDK's debug output. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: DropReason | 'missing_key' | 'invalid_key' | 'wrong_project' | 'internal_error',
    detail: string,
    readonly headers: Headers = {},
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

export function rateHeaders({ limit, remaining, resetSeconds }: RateDecision): Headers {
  return { 'x-ratelimit-limit': limit, 'x-ratelimit-remaining': remaining, 'x-ratelimit-reset': resetSeconds };
}

/** Without these, Sentry's SDKs would take `Retry-After` as an order to stop sending everything. */
const SENTRY_CATEGORIES = { errors: 'error;default', logs: 'log_item;span;transaction' };

export function overRateLimit(decision: RateDecision, what: 'errors' | 'logs'): Refusal {
  const detail = `The project's rate limit of ${decision.limit} ${what} a second is exceeded.`;
  return new Refusal(429, 'rate_limited', detail, {
    ...rateHeaders(decision),
    'retry-after': decision.resetSeconds,
    'x-sentry-rate-limits': `${decision.resetSeconds}:${SENTRY_CATEGORIES[what]}:project:rate_limited`,
  });
}
