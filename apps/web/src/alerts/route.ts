import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { getRouteApi } from '@tanstack/react-router';
import type { Reply } from '@errata/api-client';
import { PROJECT, queries } from '../api';

export const alertsRoute = getRouteApi('/signed-in/shell/projects/$projectId/alerts');

export const RULES = `${PROJECT}/alert-rules` as const;
export const RULE = `${RULES}/{ruleId}` as const;
export const DESTINATIONS = `${PROJECT}/destinations` as const;

export type Rule = Reply<typeof RULE>;
export type Destination = Reply<typeof DESTINATIONS>[number];

export function useDestinations(): UseQueryResult<Destination[]> {
  return useQuery(queries.get(DESTINATIONS, { path: alertsRoute.useParams(), query: { limit: 1000 } }));
}
