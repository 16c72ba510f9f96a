import { nextCursor, queryWarning, unwrap, type ApiClient, type Reply } from './client.js';
import type { paths } from './schema.generated.js';

type GetPath = { [Path in keyof paths]: paths[Path] extends { get: object } ? Path : never }[keyof paths];
type Params<Path extends GetPath> = paths[Path] extends { get: { parameters: infer All } } ? All : never;

interface LooseParams {
  path?: Record<string, string | number>;
  query?: object;
}
type Answer = Promise<{ data?: unknown; error?: unknown; response: Response }>;
type LooseGet = (path: string, init: { params: LooseParams; signal: AbortSignal }) => Answer;

/** In the shape that TanStack Query takes, without depending on it. */
interface Query<Data> {
  queryKey: readonly unknown[];
  queryFn: (context: { signal: AbortSignal }) => Promise<Data>;
}

export interface Page<Rows> {
  rows: Rows;
  next: string | undefined;
  warning: string | undefined;
}

interface InfiniteQuery<Rows> {
  queryKey: readonly unknown[];
  queryFn: (context: { signal: AbortSignal; pageParam: string | undefined }) => Promise<Page<Rows>>;
  initialPageParam: string | undefined;
  getNextPageParam: (last: Page<Rows>) => string | undefined;
}

interface Queries {
  /** A route's reply. */
  get: <Path extends GetPath>(path: Path, params: Params<Path>) => Query<Reply<Path>>;
  /** A reply with what its headers say: the cursor of a list's next page, and a search's warning. */
  page: <Path extends GetPath>(path: Path, params: Params<Path>) => Query<Page<Reply<Path>>>;
  /** A list that is read page after page. */
  pages: <Path extends GetPath>(path: Path, params: Params<Path>) => InfiniteQuery<Reply<Path>>;
}

/** The segments of a route's URL, so that invalidating a key also invalidates every route beneath it. */
export function routeKey<Path extends GetPath>(path: Path, params: Params<Path>): string[] {
  const values = (params as LooseParams).path ?? {};
  return path.split('/').map((segment) => segment.replace(/^\{(\w+)\}$/, (_, name: string) => String(values[name])));
}

export function createQueries(client: ApiClient): Queries {
  // The client's overloads cannot follow a generic path; `Queries` restores the types.
  const get = client.GET as LooseGet;

  function query<Path extends GetPath, Data>(
    path: Path,
    typed: Params<Path>,
    shape: keyof Queries,
  ): { queryKey: unknown[]; queryFn: (context: { signal: AbortSignal; pageParam?: unknown }) => Promise<Data> } {
    const given = typed as LooseParams;
    return {
      queryKey: [...routeKey(path, typed), { shape, query: given.query }],
      async queryFn({ signal, pageParam: cursor }) {
        const params = cursor ? { ...given, query: { ...given.query, cursor } } : given;
        const answer = get(path, { params, signal });
        const reply = await unwrap(answer);
        if (shape === 'get') return reply as Data;
        const { response } = await answer;
        return { rows: reply, next: nextCursor(response), warning: queryWarning(response) } as Data;
      },
    };
  }

  return {
    get: (path, params) => query(path, params, 'get'),
    page: (path, params) => query(path, params, 'page'),
    pages: <Path extends GetPath>(path: Path, params: Params<Path>) => ({
      ...query<Path, Page<Reply<Path>>>(path, params, 'pages'),
      initialPageParam: undefined,
      getNextPageParam: ({ next }) => next,
    }),
  };
}
