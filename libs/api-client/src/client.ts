import createClient, { type Client, type ClientOptions } from 'openapi-fetch';
import type { paths } from './schema.generated';

export type ApiClient = Client<paths>;

/** The JSON that a GET route answers with. */
export type Reply<Path extends keyof paths> = paths[Path] extends {
  get: { responses: { 200: { content: { 'application/json': infer Body } } } };
}
  ? Body
  : never;

/** A refusal, with the server's own reason as its message. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

/** Typed from the server's route schemas, so that a changed route is a compile error. */
export function createApiClient(options: ClientOptions): ApiClient {
  return createClient<paths>(options);
}

/** Gives a call's reply, or throws an `ApiError`. */
export async function unwrap<Data>(call: Promise<{ data?: Data; error?: unknown; response: Response }>): Promise<Data> {
  const { data, error, response } = await call;
  if (response.ok) return data as Data;
  const detail = typeof error === 'object' && error !== null && 'detail' in error ? error.detail : undefined;
  throw new ApiError(response.status, typeof detail === 'string' ? detail : `The server answered ${response.status}.`);
}

/** The cursor of a list's next page, if it has one. */
export function nextCursor(response: Response): string | undefined {
  const next = /<([^>]+)>; rel="next"/.exec(response.headers.get('link') ?? '')?.[1];
  return next ? (new URL(next).searchParams.get('cursor') ?? undefined) : undefined;
}
