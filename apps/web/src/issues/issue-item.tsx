import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import type { Issue } from '../api';
import { useProject } from '../projects/current';
import { plural } from '../ui/format';
import { Item } from '../ui/list';
import { RelativeTime } from '../ui/time';
import { IssueTitle } from './issue-title';
import { StatusBadge } from './status';

/** An issue in a list on another page. */
export function IssueItem({ issue, children }: { issue: Issue; children?: ReactNode }): ReactNode {
  const params = { projectId: useProject().id, issueId: issue.id };
  const name = (
    <>
      <Link to="/projects/$projectId/issues/$issueId" params={params} className="plain-link truncate">
        <IssueTitle title={issue.title} />
      </Link>
      <StatusBadge issue={issue} />
    </>
  );
  const about = (
    <>
      #{issue.id} · {plural(issue.count, 'event')} · {plural(issue.userCount, 'user')} · last seen{' '}
      <RelativeTime time={issue.lastSeen} />
    </>
  );
  return <Item {...{ name, about, children }} />;
}
