import { createRouter } from '@tanstack/react-router';
import { accountPages, device, publicPages } from './routes/account';
import { root, shell, signedIn } from './routes/parents';
import { projectPages } from './routes/project';
import { parseSearch, stringifySearch } from './search-params';
import { NotFoundPage, RouteFailure } from './shell/route-states';
import { Skeleton } from './ui/states';

export const router = createRouter({
  routeTree: root.addChildren([
    ...publicPages,
    signedIn.addChildren([device, shell.addChildren([...accountPages, projectPages])]),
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
