import { unwrap } from '@errata/api-client';
import { api, PROJECT } from '../api';
import type { Suggester } from './query-box';

const FIRST_ISSUE_KEYS = ['is', 'assignee', 'level', 'environment', 'release', 'firstSeen', 'lastSeen', 'count'];
const SHARED_KEYS = ['service', 'environment', 'release', 'traceId', 'has'];
const OWN_KEYS = { logs: ['level', 'message'], spans: ['name', 'status', 'duration', 'kind'] };

export function issueSuggester(projectId: number): Suggester {
  const path = { projectId };
  return {
    id: [projectId, 'issues'],
    async suggest(key) {
      if (key) return unwrap(api.GET(`${PROJECT}/issue-search/values`, { params: { path, query: { key } } }));
      const keys = await unwrap(api.GET(`${PROJECT}/issue-search/keys`, { params: { path } }));
      return [...new Set([...FIRST_ISSUE_KEYS, ...keys])];
    },
  };
}

/** Attributes are suggested from the latest entries. */
export function entrySuggester(
  projectId: number,
  kind: 'logs' | 'spans',
  range: { from?: string; to?: string },
): Suggester {
  const path = { projectId };
  return {
    id: [projectId, kind, range],
    async suggest(field) {
      if (field && field !== 'has') {
        const query = { ...range, field, limit: 100 };
        const values = await unwrap(api.GET(`${PROJECT}/${kind}/values`, { params: { path, query } }));
        return values.map(({ value }) => value);
      }
      const params = { path, query: { ...range, limit: 200 } };
      const entries = await (kind === 'logs'
        ? unwrap(api.GET(`${PROJECT}/logs`, { params }))
        : unwrap(api.GET(`${PROJECT}/spans`, { params })));
      const attributes = entries.flatMap((entry) => flatten(entry.attributes).map(([key]) => key));
      return [...new Set([...OWN_KEYS[kind], ...SHARED_KEYS, ...attributes.sort()])];
    },
  };
}

/** Nested attributes, under the dotted keys by which a query finds them. */
export function flatten(attributes: object, prefix = ''): [string, unknown][] {
  return Object.entries(attributes).flatMap(([key, value]: [string, unknown]): [string, unknown][] =>
    typeof value === 'object' && value !== null && !Array.isArray(value) && Object.keys(value).length > 0
      ? flatten(value, `${prefix}${key}.`)
      : [[prefix + key, value]],
  );
}
