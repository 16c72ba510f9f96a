import { createRootRoute, createRoute, createRouter, lazyRouteComponent } from '@tanstack/react-router';
import { notFound, Outlet, redirect } from '@tanstack/react-router';
import { hasStatus, meQuery, projectQuery, projectsQuery, queryClient } from './api';
import { usualProject } from './projects/current';
import { oneOf, parseSearch, stringifySearch, text } from './search-params';
import { NotFoundPage, RouteFailure } from './shell/route-states';
import { Shell } from './shell/shell';
import { Skeleton } from './ui/states';

const root = createRootRoute();

const signIn = createRoute({
  getParentRoute: () => root,
  path: 'sign-in',
  validateSearch: (search): { next?: string } => ({ next: text(search.next) }),
  component: lazyRouteComponent(() => import('./account/sign-in-page'), 'SignInPage'),
});

const signedIn = createRoute({
  getParentRoute: () => root,
  id: 'signed-in',
  async beforeLoad({ location }) {
    try {
      await queryClient.ensureQueryData(meQuery);
    } catch (error) {
      if (hasStatus(error, 401)) {
        redirect({ to: '/sign-in', search: { next: location.href === '/' ? undefined : location.href }, throw: true });
      }
      throw error;
    }
  },
});

const shell = createRoute({
  getParentRoute: () => signedIn,
  id: 'shell',
  loader: () => queryClient.ensureQueryData(projectsQuery),
  component: Shell,
});

const home = createRoute({
  getParentRoute: () => shell,
  path: '/',
  async beforeLoad() {
    const project = usualProject(await queryClient.ensureQueryData(projectsQuery));
    if (project) redirect({ to: '/projects/$projectId/issues', params: { projectId: project.id }, throw: true });
    redirect({ to: '/projects/new', throw: true });
  },
});

const newProject = createRoute({
  getParentRoute: () => shell,
  path: 'projects/new',
  component: lazyRouteComponent(() => import('./projects/new-project-page'), 'NewProjectPage'),
});

const project = createRoute({
  getParentRoute: () => shell,
  path: 'projects/$projectId',
  params: {
    parse: ({ projectId }) => ({ projectId: parseId(projectId) }),
    stringify: ({ projectId }) => ({ projectId: String(projectId) }),
  },
  async loader({ params }) {
    try {
      await queryClient.ensureQueryData(projectQuery(params.projectId));
    } catch (error) {
      if (hasStatus(error, 404)) notFound({ throw: true });
      throw error;
    }
  },
  // Nothing typed or selected in one project carries over to another.
  remountDeps: ({ params }) => params.projectId,
  component: Outlet,
});

const projectHome = createRoute({
  getParentRoute: () => project,
  path: '/',
  beforeLoad: ({ params }) => void redirect({ to: '/projects/$projectId/issues', params, throw: true }),
});

const issues = createRoute({
  getParentRoute: () => project,
  path: 'issues',
  validateSearch: (
    search,
  ): { query?: string; status?: 'resolved' | 'ignored' | 'all'; cursor?: string; sdk?: string } => ({
    query: text(search.query),
    status: oneOf(['resolved', 'ignored', 'all'], search.status),
    cursor: text(search.cursor),
    sdk: text(search.sdk),
  }),
  component: lazyRouteComponent(() => import('./issues/issues-page'), 'IssuesPage'),
});

const issue = createRoute({
  getParentRoute: () => project,
  path: 'issues/$issueId',
  params: {
    parse: ({ issueId }) => ({ issueId: parseId(issueId) }),
    stringify: ({ issueId }) => ({ issueId: String(issueId) }),
  },
  validateSearch: (search): { event?: string; stack?: 'minified' } => ({
    event: text(search.event),
    stack: oneOf(['minified'], search.stack),
  }),
  remountDeps: ({ params }) => params.issueId,
  component: lazyRouteComponent(() => import('./issue/issue-page'), 'IssuePage'),
});

const setUp = createRoute({
  getParentRoute: () => project,
  path: 'set-up',
  validateSearch: (search): { sdk?: string } => ({ sdk: text(search.sdk) }),
  component: lazyRouteComponent(() => import('./set-up/set-up-page'), 'SetUpPage'),
});

const settings = createRoute({
  getParentRoute: () => project,
  path: 'settings',
  component: lazyRouteComponent(() => import('./projects/settings-page'), 'SettingsPage'),
});

const tokens = createRoute({
  getParentRoute: () => shell,
  path: 'account/tokens',
  component: lazyRouteComponent(() => import('./account/tokens-page'), 'TokensPage'),
});

const device = createRoute({
  getParentRoute: () => signedIn,
  path: 'device',
  validateSearch: (search): { code?: string } => ({ code: text(search.code) }),
  component: lazyRouteComponent(() => import('./account/device-page'), 'DevicePage'),
});

function parseId(segment: string): number {
  if (!/^[1-9]\d{0,8}$/.test(segment)) notFound({ throw: true });
  return Number(segment);
}

const projectPages = project.addChildren([projectHome, issues, issue, setUp, settings]);

export const router = createRouter({
  routeTree: root.addChildren([
    signIn,
    signedIn.addChildren([device, shell.addChildren([home, newProject, tokens, projectPages])]),
  ]),
  parseSearch,
  stringifySearch,
  scrollRestoration: true,
  defaultPreload: 'intent',
  defaultPendingMs: 200,
  defaultPendingMinMs: 0,
  defaultPendingComponent: () => <Skeleton />,
  defaultErrorComponent: RouteFailure,
  defaultNotFoundComponent: NotFoundPage,
});

declare module '@tanstack/react-router' {
  interface Register {
    router: typeof router;
  }
}
