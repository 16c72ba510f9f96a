export * from './client';
export { createQueries, routeKey, type Page } from './queries';
export type { paths } from './schema.generated';
