import type { ReactNode } from 'react';
import type { Issue } from '../api';
import { IssueTitle } from '../issues/issue-title';
import { StatusBadge } from '../issues/status';
import { Sparkline } from '../ui/sparkline';
import { RelativeTime } from '../ui/time';

const COMMIT_HASH = /^[\da-f]{40,64}$/;

/** What broke, where, since when and for how many. */
export function IssueSummary({ issue }: { issue: Issue }): ReactNode {
  return (
    <div className="issue-summary column">
      <div className="column tight">
        <h1 className="title">
          <IssueTitle title={issue.title} />
        </h1>
        <p className="row wrap">
          <span className="badge" data-tone={issue.level}>
            {issue.level}
          </span>
          <StatusBadge issue={issue} />
          <code className="soft">{issue.culprit}</code>
        </p>
      </div>
      <dl className="issue-facts">
        <Fact name="Events">{issue.count.toLocaleString('en')}</Fact>
        <Fact name="Users">{issue.userCount.toLocaleString('en')}</Fact>
        <Fact name="First seen">
          <Sighting time={issue.firstSeen} release={issue.firstRelease} />
        </Fact>
        <Fact name="Last seen">
          <Sighting time={issue.lastSeen} release={issue.lastRelease} />
        </Fact>
        <Fact name="Last 24 hours">
          <Sparkline hourlyCounts={issue.hourlyCounts} barWidth={7} />
        </Fact>
      </dl>
    </div>
  );
}

function Fact({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <dt className="soft small">{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

function Sighting({ time, release }: { time: string; release: string | null }): ReactNode {
  return (
    <>
      <RelativeTime time={time} />
      {release && (
        <span className="issue-release truncate" title={release}>
          in {COMMIT_HASH.test(release) ? release.slice(0, 12) : release}
        </span>
      )}
    </>
  );
}
