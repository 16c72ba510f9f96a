import { truncate } from '@errata/model';

const MAX_LENGTH = 1000;
const MAX_DEPTH = 5;

/** What the errors of `openid-client`, and their causes, may hold. The rest of a cause can have tokens in it. */
interface Detail {
  message?: unknown;
  status?: unknown;
  error?: unknown;
  error_description?: unknown;
  parameters?: unknown;
  cause?: unknown;
  response?: unknown;
  json?: () => Promise<unknown>;
}

/** The provider's own reason, or the network's, for the log. A provider may quote what it was sent. */
export async function describeFailure(error: unknown, secrets: string[]): Promise<string> {
  let text = [...new Set(await reasonsIn(error, MAX_DEPTH))].join(': ');
  for (const secret of secrets.filter(Boolean).flatMap((given) => [given, encodeURIComponent(given)]))
    text = text.replaceAll(secret, '[hidden]');
  return truncate(text, MAX_LENGTH);
}

/** Whether the token endpoint turned the client away, and so never looked at the code. */
export function isClientRejection(failure: unknown): boolean {
  const { status, error } = (failure ?? {}) as Detail;
  return (status === 400 || status === 401 || status === 403) && error !== 'invalid_grant';
}

async function reasonsIn(failure: unknown, depth: number): Promise<string[]> {
  if (typeof failure !== 'object' || failure === null || depth === 0) return [];
  const detail = failure as Detail;
  const { message, status, error, error_description: description, parameters, cause, response } = detail;
  // The library leaves a response unread if it has a challenge or an odd status.
  const body = typeof detail.json === 'function' && (await detail.json().catch(() => undefined));
  const own = [message, typeof status === 'number' && `HTTP ${status}`, error, description];
  const inner: unknown[] =
    failure instanceof AggregateError ? failure.errors : [parameters, cause, response, body].flat();
  return [
    ...own.flatMap((part) => (typeof part === 'string' && part ? part : [])),
    ...(await Promise.all(inner.map((part) => reasonsIn(part, depth - 1)))).flat(),
  ];
}
