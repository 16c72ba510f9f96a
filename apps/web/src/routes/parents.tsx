import { createRootRoute, createRoute, notFound, Outlet, redirect } from '@tanstack/react-router';
import { hasStatus, meQuery, projectQuery, projectsQuery, queryClient } from '../api';
import { Shell } from '../shell/shell';

export const root = createRootRoute();

export const signedIn = createRoute({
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

export const shell = createRoute({
  getParentRoute: () => signedIn,
  id: 'shell',
  loader: () => queryClient.ensureQueryData(projectsQuery),
  component: Shell,
});

export const project = createRoute({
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

export function parseId(segment: string): number {
  if (!/^[1-9]\d{0,8}$/.test(segment)) notFound({ throw: true });
  return Number(segment);
}
