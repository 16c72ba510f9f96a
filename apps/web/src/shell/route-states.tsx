import { Link, type ErrorComponentProps } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { DocumentTitle } from '../ui/page';
import { Empty, Failure } from '../ui/states';

/** Only a reload helps when an upgrade has replaced the page's script. */
export function RouteFailure({ error }: ErrorComponentProps): ReactNode {
  return <Failure error={error} retry={() => location.reload()} />;
}

export function NotFoundPage(): ReactNode {
  const home = (
    <Link to="/" className="button">
      Go to your issues
    </Link>
  );
  return (
    <Empty icon="search" title="Not found" action={home}>
      <DocumentTitle>Not found</DocumentTitle>
      There is no page at this address, or you have no access to it.
    </Empty>
  );
}
