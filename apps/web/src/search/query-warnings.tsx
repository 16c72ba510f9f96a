import { notifyManager } from '@tanstack/react-query';
import { useSyncExternalStore, type ReactNode } from 'react';
import { queryClient } from '../api';

/** A page, several, or a reply that has neither. */
interface Answer {
  warning?: string;
  pages?: Answer[];
}

/** What the server left out of any answer that is on the page, such as a list, its chart or its facets. */
export function QueryWarnings({ className = '' }: { className?: string }): ReactNode {
  const warnings = useSyncExternalStore(subscribe, readWarnings);
  if (!warnings) return null;
  return (
    <div className={`notice ${className}`} data-tone="warning" role="alert">
      {warnings.split('\n').map((warning) => (
        <p key={warning}>{warning}</p>
      ))}
    </div>
  );
}

function subscribe(onChange: () => void): () => void {
  return queryClient.getQueryCache().subscribe(notifyManager.batchCalls(onChange));
}

/** As one text, since React compares it with the last. */
function readWarnings(): string {
  const answers = queryClient
    .getQueriesData<Answer>({ type: 'active' })
    .flatMap(([, data]) => data?.pages ?? data ?? []);
  return [...new Set(answers.flatMap(({ warning }) => warning ?? []))].join('\n');
}
