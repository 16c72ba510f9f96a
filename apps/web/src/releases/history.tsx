import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, queries } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { DialogButton } from '../ui/dialog';
import { Input } from '../ui/form';
import { Item, List } from '../ui/list';
import { Section } from '../ui/page';
import { RelativeTime } from '../ui/time';
import { RELEASE, type Release } from './route';

export function Deploys({ release: { projectId, id } }: { release: Release }): ReactNode {
  const path = { projectId, releaseId: id };
  const deploys = useInfiniteQuery(queries.pages(`${RELEASE}/deploys`, { path }));
  const record = useCanWrite(useProject()) && (
    <DialogButton
      label="Record a deploy"
      title="Record a deploy"
      verb="Record"
      submit={({ text }) =>
        unwrap(api.POST(`${RELEASE}/deploys`, { params: { path }, body: { environment: text('environment') } }))
      }
    >
      <Input label="Environment" name="environment" defaultValue="production" maxLength={200} required />
    </DialogButton>
  );
  return (
    <Section title="Deploys" actions={record}>
      <List query={deploys} empty="No deploy has been recorded.">
        {({ id, environment, name, url, finishedAt }) => (
          <Item key={id} name={<strong>{environment}</strong>} about={[name, url].filter(Boolean).join(' · ')}>
            <span className="soft">
              <RelativeTime time={finishedAt} />
            </span>
          </Item>
        )}
      </List>
    </Section>
  );
}

export function Commits({ release: { projectId, id } }: { release: Release }): ReactNode {
  const commits = useInfiniteQuery(queries.pages(`${RELEASE}/commits`, { path: { projectId, releaseId: id } }));
  return (
    <Section title="Commits">
      <List query={commits} empty="No commits have been recorded.">
        {({ sha, repository, message, authorName, authorEmail }) => (
          <Item
            key={`${repository} ${sha}`}
            name={message?.split('\n')[0] ?? sha}
            about={[sha.slice(0, 12), repository, authorName ?? authorEmail].filter(Boolean).join(' · ')}
          />
        )}
      </List>
    </Section>
  );
}
