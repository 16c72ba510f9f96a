import { createRoute, lazyRouteComponent, redirect } from '@tanstack/react-router';
import { projectsQuery, queryClient } from '../api';
import { usualProject } from '../projects/current';
import { texts } from '../search-params';
import { root, shell, signedIn } from './parents';

const signIn = createRoute({
  getParentRoute: () => root,
  path: 'sign-in',
  validateSearch: texts('next', 'ssoError'),
  component: lazyRouteComponent(() => import('../account/sign-in-page'), 'SignInPage'),
});

const signUp = createRoute({
  getParentRoute: () => root,
  path: 'sign-up',
  component: lazyRouteComponent(() => import('../account/sign-up-page'), 'SignUpPage'),
});

const forgotten = createRoute({
  getParentRoute: () => root,
  path: 'reset-password',
  component: lazyRouteComponent(() => import('../account/reset-pages'), 'ForgottenPage'),
});

const reset = createRoute({
  getParentRoute: () => root,
  path: 'reset-password/$token',
  component: lazyRouteComponent(() => import('../account/reset-pages'), 'ResetPage'),
});

const invitation = createRoute({
  getParentRoute: () => root,
  path: 'invitations/$token',
  component: lazyRouteComponent(() => import('../account/invitation-page'), 'InvitationPage'),
});

const reference = createRoute({
  getParentRoute: () => root,
  path: 'api/docs',
  validateSearch: texts('query'),
  component: lazyRouteComponent(() => import('../reference/reference-page'), 'ReferencePage'),
});

export const publicPages = [signIn, signUp, forgotten, reset, invitation, reference] as const;

export const device = createRoute({
  getParentRoute: () => signedIn,
  path: 'device',
  validateSearch: texts('code'),
  component: lazyRouteComponent(() => import('../account/device-page'), 'DevicePage'),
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
  component: lazyRouteComponent(() => import('../projects/new-project-page'), 'NewProjectPage'),
});

const organization = createRoute({
  getParentRoute: () => shell,
  path: 'orgs/$slug',
  validateSearch: texts('tab'),
  component: lazyRouteComponent(() => import('../organization/organization-page'), 'OrganizationPage'),
});

const account = createRoute({
  getParentRoute: () => shell,
  path: 'account',
  validateSearch: texts('ssoError'),
  component: lazyRouteComponent(() => import('../account/account-page'), 'AccountPage'),
});

const tokens = createRoute({
  getParentRoute: () => shell,
  path: 'account/tokens',
  component: lazyRouteComponent(() => import('../account/tokens-page'), 'TokensPage'),
});

export const accountPages = [home, newProject, organization, account, tokens] as const;
