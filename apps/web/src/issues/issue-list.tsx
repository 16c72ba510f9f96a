import { Link } from '@tanstack/react-router';
import { useRef, useState, type ReactNode } from 'react';
import type { Issue } from '../api';
import { useProject } from '../projects/current';
import { formatCount } from '../ui/format';
import { Sparkline } from '../ui/sparkline';
import { RelativeTime } from '../ui/time';
import { useKeys } from '../ui/use-keys';
import { IssueTitle } from './issue-title';
import { StatusBadge, StatusButtons } from './status';
import { useSetStatus, useTriageKeys } from './triage';

export function IssueList({ issues }: { issues: Issue[] }): ReactNode {
  const setStatus = useSetStatus();
  const body = useRef<HTMLTableSectionElement>(null);
  // By id, so that a refresh which reorders the rows cannot put another issue under the next key press.
  const [selectedId, setSelectedId] = useState<number>();
  const position = issues.findIndex(({ id }) => id === selectedId);

  function select(index: number): void {
    body.current?.rows[index]?.querySelector('a')?.focus();
  }

  useKeys({ j: () => select(position + 1), k: () => select(Math.max(0, position - 1)) });
  useTriageKeys((status) => {
    const issue = issues[position];
    if (!issue || !setStatus) return;
    setStatus(issue, status);
    select(position + 1 < issues.length ? position + 1 : position - 1);
  });

  return (
    <table className="issue-list">
      <thead className="wide-only">
        <tr>
          <th>Issue</th>
          <th className="issue-trend">Last 24 hours</th>
          <th className="issue-number">Events</th>
          <th className="issue-number">Users</th>
          <th className="issue-seen">Last seen</th>
          <th className="issue-actions">
            <span className="visually-hidden">Actions</span>
          </th>
        </tr>
      </thead>
      <tbody ref={body}>
        {issues.map((issue) => (
          <tr key={issue.id} aria-current={issue.id === selectedId} onFocus={() => setSelectedId(issue.id)}>
            <IssueCells issue={issue} />
            <td className="issue-actions">
              <StatusButtons issue={issue} setStatus={setStatus} isCompact />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function IssueCells({ issue }: { issue: Issue }): ReactNode {
  const params = { projectId: useProject().id, issueId: issue.id };
  return (
    <>
      <td className="issue-name">
        <Link to="/projects/$projectId/issues/$issueId" params={params}>
          <span className="dot" data-tone={issue.level} role="img" aria-label={issue.level} title={issue.level} />
          <span className="row">
            <span className="truncate">
              <IssueTitle title={issue.title} />
            </span>
            <StatusBadge issue={issue} />
          </span>
          <span className="soft small truncate">
            #{issue.id}
            {issue.culprit && ` · ${issue.culprit}`}
          </span>
        </Link>
      </td>
      <td className="issue-trend">
        <Sparkline hourlyCounts={issue.hourlyCounts} />
      </td>
      <td className="issue-number" data-unit={issue.count === 1 ? 'event' : 'events'}>
        {formatCount(issue.count)}
      </td>
      <td className="issue-number" data-unit={issue.userCount === 1 ? 'user' : 'users'}>
        {formatCount(issue.userCount)}
      </td>
      <td className="issue-seen soft">
        <RelativeTime time={issue.lastSeen} />
      </td>
    </>
  );
}
