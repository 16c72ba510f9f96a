/** Its message is shown to users, so it never holds a destination's URL. */
export class DeliveryError extends Error {
  readonly isPermanent: boolean;
  readonly retryAfterMs?: number;

  constructor(
    message: string,
    { isPermanent = false, retryAfterMs }: { isPermanent?: boolean; retryAfterMs?: number } = {},
  ) {
    super(message);
    this.isPermanent = isPermanent;
    this.retryAfterMs = retryAfterMs;
  }
}
