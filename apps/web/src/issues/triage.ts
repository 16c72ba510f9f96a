import { useMutation } from '@tanstack/react-query';
import { routeKey, unwrap } from '@errata/api-client';
import { api, ISSUE, ISSUES, queryClient, type Issue } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { explain } from '../ui/states';
import { useToast } from '../ui/toast';
import { useKeys } from '../ui/use-keys';

type Status = Issue['status'];

export type SetStatus = (issue: Issue, status: Status) => void;

const DONE: Record<Status, string> = { resolved: 'resolved', ignored: 'ignored', unresolved: 'reopened' };

/** Changes an issue's status and offers to undo it. A viewer gets nothing. */
export function useSetStatus(): SetStatus | undefined {
  const project = useProject();
  const projectId = project.id;
  const toast = useToast();
  const { mutate } = useMutation({
    mutationFn: ({ issueId, status }: { issueId: number; status: Status; before?: Status }) =>
      unwrap(api.PATCH(ISSUE, { params: { path: { projectId, issueId } }, body: { status } })),
    onError: (error) => toast({ message: explain(error) }),
    onSuccess(_issue, { issueId, status, before }) {
      const undo = before && ((): void => mutate({ issueId, status: before }));
      toast({ message: `Issue #${issueId} ${DONE[status]}`, undo });
      return queryClient.invalidateQueries({ queryKey: routeKey(ISSUES, { path: { projectId } }) });
    },
  });

  const setStatus: SetStatus = (issue, status) => {
    if (issue.status !== status) mutate({ issueId: issue.id, status, before: issue.status });
  };
  return useCanWrite(project) ? setStatus : undefined;
}

/** Holding a key down must not work through a whole list. */
export function useTriageKeys(apply: (status: Status) => void): void {
  useKeys({ e: ({ repeat }) => repeat || apply('resolved'), i: ({ repeat }) => repeat || apply('ignored') });
}
