export * from './client.js';
export { createQueries, routeKey, type Page } from './queries.js';
export type { paths } from './schema.generated.js';
