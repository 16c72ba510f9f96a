import { useMutation } from '@tanstack/react-query';
import { unwrap, type Body } from '@errata/api-client';
import { api, ISSUE, ISSUES, refreshAll, type Issue } from '../api';
import { useProject } from '../projects/current';
import { explain } from '../ui/states';
import { useToast } from '../ui/toast';

export type Change = Body<typeof ISSUE, 'patch'>;

type Batch = Body<typeof ISSUES, 'patch'>;

const DONE = { resolved: 'resolved', ignored: 'ignored', unresolved: 'reopened' };

export function nameOf(issues: Issue[]): string {
  return issues.length === 1 ? `Issue #${issues[0]?.id}` : `${issues.length} issues`;
}

/** Changes issues, and offers to put each back as it was. */
export function useChangeIssues(): (issues: Issue[], change: Change) => void {
  const params = { path: { projectId: useProject().id } };
  const toast = useToast();
  const { mutate } = useMutation({
    async mutationFn({ batches }: { batches: Batch[]; message: string; undo?: () => void }) {
      for (const body of batches) await unwrap(api.PATCH(ISSUES, { params, body }));
    },
    onError: (error) => toast({ message: explain(error) }),
    onSuccess: (_result, { message, undo }) => toast({ message, undo }),
    onSettled: refreshAll,
  });

  return (issues, change) => {
    const done = change.status ? DONE[change.status] : change.assigneeId ? 'assigned' : 'unassigned';
    mutate({
      batches: [{ ids: issues.map(({ id }) => id), ...change }],
      message: `${nameOf(issues)} ${done}`,
      undo: () => mutate({ batches: reverse(issues, change), message: `${nameOf(issues)} restored` }),
    });
  };
}

function reverse(issues: Issue[], change: Change): Batch[] {
  const batches = new Map<string, Batch>();
  for (const issue of issues) {
    const before = change.status ? statusOf(issue) : { assigneeId: issue.assignee?.id ?? null };
    const key = JSON.stringify(before);
    batches.set(key, { ...before, ids: [...(batches.get(key)?.ids ?? []), issue.id] });
  }
  return [...batches.values()];
}

function statusOf({ status, resolution, ignore }: Issue): Change {
  if (status === 'ignored') return { status, ignore: ignore ?? undefined };
  if (status === 'unresolved' || !resolution) return { status };
  const { type, release, environments = [], productionOnly } = resolution;
  return {
    status,
    resolution: {
      type,
      release: type === 'release' ? release : undefined,
      environments: productionOnly ? undefined : environments,
    },
  };
}
