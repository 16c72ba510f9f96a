import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { ApiError, createApiClient, createQueries, type Reply } from '@errata/api-client';

export const PROJECT = '/api/v1/projects/{projectId}';
export const ISSUES = `${PROJECT}/issues` as const;
export const ISSUE = `${ISSUES}/{issueId}` as const;
export const EVENT = `${PROJECT}/events/{eventId}` as const;

export type Project = Reply<typeof PROJECT>;
export type Issue = Reply<typeof ISSUES>[number];
export type IssueEvent = Reply<typeof EVENT>;

export const api = createApiClient({ baseUrl: location.origin });
export const queries = createQueries(api);

export const meQuery = queries.get('/api/v1/me', {});
export const projectsQuery = queries.get('/api/v1/projects', { query: { limit: 1000 } });
export const projectQuery = (projectId: number) => queries.get(PROJECT, { path: { projectId } });

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: leaveIfSignedOut }),
  mutationCache: new MutationCache({ onError: leaveIfSignedOut }),
  defaultOptions: {
    // The server may be on this very machine, so the browser's idea of being offline says nothing.
    queries: { networkMode: 'always', staleTime: 2000, retry: (failures, error) => failures < 2 && !isRefusal(error) },
    mutations: { networkMode: 'always' },
  },
});

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ApiError && error.status === status;
}

/** Asking again would get the same answer. */
export function isRefusal(error: unknown): boolean {
  return error instanceof ApiError && error.status < 500;
}

/** A reload forgets what the ended session had read, and leads to the sign-in page and back. */
function leaveIfSignedOut(error: Error): void {
  if (hasStatus(error, 401) && queryClient.getQueryData(meQuery.queryKey)) location.reload();
}
