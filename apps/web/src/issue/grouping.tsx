import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, ISSUE, ISSUES, queries, type IssueEvent } from '../api';
import { IssueItem } from '../issues/issue-item';
import { IssueTitle } from '../issues/issue-title';
import { useCanWrite, useProject } from '../projects/current';
import { useAction } from '../ui/action';
import { formatShare, inWords, plural } from '../ui/format';
import { Item, List, rowsOf } from '../ui/list';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { useChosenEvent } from './chosen-event';
import { issueRoute } from './route';

const BASES: Record<IssueEvent['grouping']['basis'], string> = {
  custom: 'the fingerprint that the SDK or a rule set',
  stack: 'its stack',
  exception: 'its type and message, since it has no usable frames',
  message: 'its message',
  place: 'where it happened, since it has no text and no stack',
};

export function Grouping(): ReactNode {
  const path = issueRoute.useParams();
  const { projectId, issueId } = path;
  const canWrite = useCanWrite(useProject());
  const event = useChosenEvent();
  const fingerprints = useInfiniteQuery(queries.pages(`${ISSUE}/fingerprints`, { path }));
  const similar = useQuery(queries.get(`${ISSUE}/similar`, { path }));
  const { run, isPending } = useAction();
  const canUnmerge = canWrite && rowsOf(fingerprints.data ?? []).length > 1;
  const unmerge = (hash: string): void =>
    run(
      () => unwrap(api.POST(`${ISSUE}/unmerge`, { params: { path }, body: { fingerprints: [hash] } })),
      'Moved to a new issue',
    );
  const merge = (id: number): void =>
    run(
      () =>
        unwrap(
          api.POST(`${ISSUES}/merge`, { params: { path: { projectId } }, body: { ids: [issueId, id], into: issueId } }),
        ),
      `Issue #${id} merged into this one`,
    );

  return (
    <div className="issue-tab column">
      <Loaded query={event} rows={2}>
        {(event) => <Explanation event={event} />}
      </Loaded>
      <Section title="Fingerprints" about="Events with any of these belong to this issue.">
        <List query={fingerprints} empty="None is left.">
          {({ hash, title, culprit, count }) => (
            <Item
              key={hash}
              name={
                <span className="truncate">
                  <IssueTitle title={title} />
                </span>
              }
              about={[hash.slice(0, 8), culprit, plural(count, 'event')].filter(Boolean).join(' · ')}
            >
              {canUnmerge && (
                <button className="button" disabled={isPending} onClick={() => unmerge(hash)}>
                  Unmerge
                </button>
              )}
            </Item>
          )}
        </List>
      </Section>
      <Section title="Similar issues" about="They may be the same fault.">
        <List query={similar} empty="No other issue is like this one.">
          {(issue) => (
            <IssueItem key={issue.id} issue={issue}>
              <span className="soft">{formatShare(issue.similarity, 1)} alike</span>
              {canWrite && (
                <button className="button" disabled={isPending} onClick={() => merge(issue.id)}>
                  Merge into this issue
                </button>
              )}
            </IssueItem>
          )}
        </List>
      </Section>
    </div>
  );
}

function Explanation({ event: { eventId, grouping } }: { event: IssueEvent }): ReactNode {
  const { projectId } = issueRoute.useParams();
  const rules = (
    <Link to="/projects/$projectId/settings" params={{ projectId }} search={{ tab: 'grouping' }} className="button">
      Grouping rules
    </Link>
  );
  return (
    <Section
      title="Why it is here"
      about={`Event ${eventId.slice(0, 8)} is grouped by ${BASES[grouping.basis]}.`}
      actions={rules}
    >
      {!grouping.isCurrent && (
        <p className="notice" data-tone="warning">
          The rules have changed since it was stored. This shows where a regrouping would put it.
        </p>
      )}
      {grouping.rules.map(({ action, query }, index) => (
        <p key={index} className="notice">
          A rule applied. {inWords(action)}: <code>{query}</code>
        </p>
      ))}
      <div className="card">
        <table className="table">
          <thead>
            <tr>
              <th>Part</th>
              <th>Value</th>
              <th>In the fingerprint</th>
            </tr>
          </thead>
          <tbody>
            {grouping.components.map(({ kind, text, used, reason }, index) => (
              <tr key={index} className={used ? undefined : 'soft'}>
                <td className="fit">{inWords(kind)}</td>
                <td className="mono">{text}</td>
                <td>
                  {used ? (
                    <span className="badge" data-tone="success">
                      Counts
                    </span>
                  ) : (
                    `No: ${reason}`
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Section>
  );
}
