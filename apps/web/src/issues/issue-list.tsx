import { Link } from '@tanstack/react-router';
import { useRef, useState, type ReactNode } from 'react';
import type { Issue } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { formatCount } from '../ui/format';
import { Sparkline } from '../ui/sparkline';
import { RelativeTime } from '../ui/time';
import { useKeys } from '../ui/use-keys';
import type { Change } from './changes';
import { IssueTitle } from './issue-title';
import { StatusBadge } from './status';
import { Triage } from './triage';

export function IssueList({ issues }: { issues: Issue[] }): ReactNode {
  const canWrite = useCanWrite(useProject());
  const body = useRef<HTMLTableSectionElement>(null);
  const [openedAt] = useState(Date.now);
  // By id, so that a refresh which reorders the rows cannot put another issue under the next key press.
  const [currentId, setCurrentId] = useState<number>();
  const [checkedIds, setCheckedIds] = useState<number[]>([]);
  const position = issues.findIndex(({ id }) => id === currentId);
  const checked = issues.filter(({ id }) => checkedIds.includes(id));

  function moveTo(index: number): void {
    body.current?.rows[index]?.querySelector('a')?.focus();
  }

  function toggle(id: number): void {
    setCheckedIds((ids) => (ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id]));
  }

  function moveOn({ status }: Change): void {
    if (!status) return;
    if (checked.length > 0) setCheckedIds([]);
    else moveTo(position + 1 < issues.length ? position + 1 : position - 1);
  }

  useKeys({
    j: () => moveTo(position + 1),
    k: () => moveTo(Math.max(0, position - 1)),
    x: () => canWrite && currentId && toggle(currentId),
    Escape: () => setCheckedIds([]),
  });

  return (
    <>
      {canWrite && (
        <div className={checked.length > 0 ? 'bulk-bar row' : undefined}>
          {checked.length > 0 && (
            <strong>
              {checked.length} <span className="wide-only">selected</span>
            </strong>
          )}
          <Triage
            issues={checked.length > 0 ? checked : issues.filter(({ id }) => id === currentId)}
            isHidden={checked.length === 0}
            onChange={moveOn}
          />
        </div>
      )}
      <table className="issue-list">
        <thead className="wide-only">
          <tr>
            {canWrite && (
              <th className="issue-check">
                <input
                  type="checkbox"
                  aria-label="Select all"
                  checked={checked.length === issues.length}
                  onChange={({ target }) => setCheckedIds(target.checked ? issues.map(({ id }) => id) : [])}
                />
              </th>
            )}
            <th className="issue-heading">Issue</th>
            <th className="issue-trend">Last 24 hours</th>
            <th className="issue-number">Events</th>
            <th className="issue-number">Users</th>
            <th className="issue-seen">Last seen</th>
          </tr>
        </thead>
        <tbody ref={body}>
          {issues.map((issue) => (
            <tr key={issue.id} aria-current={issue.id === currentId} onFocus={() => setCurrentId(issue.id)}>
              {canWrite && (
                <td className="issue-check">
                  <input
                    type="checkbox"
                    aria-label={`Select issue #${issue.id}`}
                    checked={checkedIds.includes(issue.id)}
                    onChange={() => toggle(issue.id)}
                  />
                </td>
              )}
              <IssueCells issue={issue} isNew={Date.parse(issue.firstSeen) > openedAt} />
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

function IssueCells({ issue, isNew }: { issue: Issue; isNew: boolean }): ReactNode {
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
            {isNew && (
              <span className="badge" data-tone="info">
                New
              </span>
            )}
            <StatusBadge issue={issue} />
          </span>
          <span className="soft small truncate">
            {[`#${issue.id}`, issue.culprit, issue.assignee?.email].filter(Boolean).join(' · ')}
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
