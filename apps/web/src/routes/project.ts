import { createRoute, lazyRouteComponent, redirect } from '@tanstack/react-router';
import { texts } from '../search-params';
import { parseId, project } from './parents';

const getParentRoute = (): typeof project => project;

const home = createRoute({
  getParentRoute,
  path: '/',
  beforeLoad: ({ params }) => void redirect({ to: '/projects/$projectId/issues', params, throw: true }),
});

const issues = createRoute({
  getParentRoute,
  path: 'issues',
  validateSearch: texts('query', 'status', 'sort', 'environment', 'from', 'to', 'cursor', 'sdk'),
  component: lazyRouteComponent(() => import('../issues/issues-page'), 'IssuesPage'),
});

const issueSearch = texts('tab', 'event', 'stack', 'query', 'interval');

const issue = createRoute({
  getParentRoute,
  path: 'issues/$issueId',
  params: {
    parse: ({ issueId }) => ({ issueId: parseId(issueId) }),
    stringify: ({ issueId }) => ({ issueId: String(issueId) }),
  },
  validateSearch: issueSearch,
  remountDeps: ({ params }) => params.issueId,
  component: lazyRouteComponent(() => import('../issue/issue-page'), 'IssuePage'),
});

const logs = createRoute({
  getParentRoute,
  path: 'logs',
  validateSearch: texts('query', 'from', 'to', 'live', 'log'),
  component: lazyRouteComponent(() => import('../logs/logs-page'), 'LogsPage'),
});

const traces = createRoute({
  getParentRoute,
  path: 'traces',
  validateSearch: texts('query', 'from', 'to', 'show'),
  component: lazyRouteComponent(() => import('../traces/traces-page'), 'TracesPage'),
});

const trace = createRoute({
  getParentRoute,
  path: 'traces/$traceId',
  validateSearch: texts('span'),
  component: lazyRouteComponent(() => import('../traces/trace-page'), 'TracePage'),
});

const releases = createRoute({
  getParentRoute,
  path: 'releases',
  component: lazyRouteComponent(() => import('../releases/releases-page'), 'ReleasesPage'),
});

const release = createRoute({
  getParentRoute,
  path: 'releases/$version',
  component: lazyRouteComponent(() => import('../releases/release-page'), 'ReleasePage'),
});

const alerts = createRoute({
  getParentRoute,
  path: 'alerts',
  validateSearch: texts('tab', 'rule', 'status'),
  component: lazyRouteComponent(() => import('../alerts/alerts-page'), 'AlertsPage'),
});

const health = createRoute({
  getParentRoute,
  path: 'health',
  validateSearch: texts('period', 'event'),
  component: lazyRouteComponent(() => import('../health/health-page'), 'HealthPage'),
});

const setUp = createRoute({
  getParentRoute,
  path: 'set-up',
  validateSearch: texts('sdk'),
  component: lazyRouteComponent(() => import('../set-up/set-up-page'), 'SetUpPage'),
});

const settings = createRoute({
  getParentRoute,
  path: 'settings',
  validateSearch: texts('tab'),
  component: lazyRouteComponent(() => import('../settings/settings-page'), 'SettingsPage'),
});

export const projectPages = project.addChildren([
  home,
  issues,
  issue,
  logs,
  traces,
  trace,
  releases,
  release,
  alerts,
  health,
  setUp,
  settings,
]);
