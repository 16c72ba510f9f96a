import type { ReactNode } from 'react';
import type { Issue } from '../api';
import { Icon } from '../ui/icon';
import type { SetStatus } from './triage';

const ACTIONS = {
  resolved: { name: 'Resolve', icon: 'check' },
  ignored: { name: 'Ignore', icon: 'ignore' },
  unresolved: { name: 'Reopen', icon: 'reopen' },
} as const;

export function StatusBadge({ issue }: { issue: Issue }): ReactNode {
  if (issue.status === 'ignored') return <span className="badge">Ignored</span>;
  if (issue.status === 'unresolved' && !issue.regressedAt) return null;
  const isResolved = issue.status === 'resolved';
  return (
    <span className="badge" data-tone={isResolved ? 'success' : 'warning'}>
      {isResolved ? 'Resolved' : 'Regressed'}
    </span>
  );
}

interface StatusButtonsProps {
  issue: Issue;
  setStatus: SetStatus | undefined;
  isCompact?: boolean;
}

export function StatusButtons({ issue, setStatus, isCompact }: StatusButtonsProps): ReactNode {
  if (!setStatus) return null;
  const targets = issue.status === 'unresolved' ? (['ignored', 'resolved'] as const) : (['unresolved'] as const);
  return targets.map((status) => {
    const { name, icon } = ACTIONS[status];
    const look = isCompact ? 'quiet square' : status === 'resolved' ? 'primary' : '';
    return (
      <button
        key={status}
        className={`button ${look}`}
        aria-label={name}
        title={name}
        onClick={() => setStatus(issue, status)}
      >
        <Icon name={icon} />
        {!isCompact && name}
      </button>
    );
  });
}
