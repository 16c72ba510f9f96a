import './issues.css';
import { useQuery } from '@tanstack/react-query';
import { lazy, Suspense, type ReactNode } from 'react';
import { ISSUES, queries } from '../api';
import { useProject } from '../projects/current';
import { PageBar } from '../ui/page';
import { Loaded, Skeleton } from '../ui/states';
import { IssueSearch } from './issue-search';

const FIRST_EVENT_POLL_MS = 1000;

const SetUpGuide = lazy(async () => ({ default: (await import('../set-up/guide')).SetUpGuide }));

export function IssuesPage(): ReactNode {
  const anyIssue = useQuery({
    ...queries.get(ISSUES, { path: { projectId: useProject().id }, query: { limit: 1 } }),
    refetchInterval: ({ state }) => state.data?.length === 0 && FIRST_EVENT_POLL_MS,
    staleTime: ({ state }) => (state.data?.length ? Infinity : 0),
  });

  return (
    <>
      <PageBar title="Issues" />
      <Suspense fallback={<Skeleton />}>
        <Loaded query={anyIssue}>{(found) => (found.length > 0 ? <IssueSearch /> : <SetUpGuide isWaiting />)}</Loaded>
      </Suspense>
    </>
  );
}
