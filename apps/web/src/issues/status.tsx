import type { ReactNode } from 'react';
import type { Issue } from '../api';
import { formatShortMoment, plural } from '../ui/format';

export function StatusBadge({ issue }: { issue: Issue }): ReactNode {
  const [name, tone] = badgeOf(issue) ?? [];
  if (!name) return null;
  return (
    <span className="badge" data-tone={tone}>
      {name}
    </span>
  );
}

function badgeOf({ status, isEscalating, regressedAt }: Issue): [name: string, tone?: string] | undefined {
  if (status === 'ignored') return ['Ignored'];
  if (status === 'resolved') return ['Resolved', 'success'];
  if (isEscalating) return ['Escalating', 'error'];
  return regressedAt ? ['Regressed', 'warning'] : undefined;
}

/** The conditions of a resolve or an ignore, to follow its verb. */
export function describeTerms({ resolution, ignore }: Partial<Pick<Issue, 'resolution' | 'ignore'>>): string {
  const ends = [
    ignore?.until && formatShortMoment(ignore.until),
    ignore?.events && plural(ignore.events, 'more event'),
    ignore?.users && plural(ignore.users, 'more user'),
  ].filter(Boolean);
  const environments = resolution?.productionOnly ? ['production'] : resolution?.environments;
  return [
    ends.length > 0 && `until ${ends.join(' or ')}`,
    resolution?.type === 'release' && `in ${resolution.release}`,
    resolution?.type === 'next_release' && `in the release after ${resolution.release}`,
    environments && `for ${environments.join(', ')}`,
  ]
    .filter(Boolean)
    .join(' ');
}
