import { useInfiniteQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, queries } from '../api';
import { useCanWrite, useKnownValues, useProject } from '../projects/current';
import { DialogButton } from '../ui/dialog';
import { Input } from '../ui/form';
import { plural } from '../ui/format';
import { Item, List, rowsOf } from '../ui/list';
import { PageBar, Section } from '../ui/page';
import { RelativeTime } from '../ui/time';
import { RELEASES } from './route';

export function ReleasesPage(): ReactNode {
  const project = useProject();
  const path = { projectId: project.id };
  const releases = useInfiniteQuery(queries.pages(RELEASES, { path }));
  const recorded = new Set(rowsOf(releases.data ?? []).map(({ version }) => version));
  const unrecorded = useKnownValues('release').filter((version) => releases.data && !recorded.has(version));

  return (
    <>
      <PageBar title="Releases">
        {useCanWrite(project) && (
          <DialogButton
            label="New release"
            title="New release"
            verb="Create"
            submit={({ text }) => unwrap(api.POST(RELEASES, { params: { path }, body: { version: text('version') } }))}
          >
            <Input
              label="Version"
              hint="Exactly as the SDK sends it."
              name="version"
              placeholder="my-app@1.0.0"
              maxLength={200}
              required
            />
          </DialogButton>
        )}
      </PageBar>
      <div className="document wide column">
        <List query={releases} empty="No release has been recorded. Uploading source maps records one.">
          {({ id, version, releasedAt, createdAt, environments, newIssueCount, sourceMapCount, commitCount }) => (
            <Item
              key={id}
              name={
                <>
                  <ReleaseLink version={version} />
                  {environments.map((name) => (
                    <span key={name} className="badge">
                      {name}
                    </span>
                  ))}
                </>
              }
              about={
                <>
                  <RelativeTime time={releasedAt ?? createdAt} /> · {plural(sourceMapCount, 'source map')}
                  {commitCount > 0 && ` · ${plural(commitCount, 'commit')}`}
                </>
              }
            >
              <span className="badge" data-tone={newIssueCount > 0 ? 'error' : 'success'}>
                {plural(newIssueCount, 'new issue')}
              </span>
            </Item>
          )}
        </List>
        {unrecorded.length > 0 && (
          <Section title="Also seen in events">
            <ul className="card divided">
              {unrecorded.map((version) => (
                <Item key={version} name={<ReleaseLink version={version} />} />
              ))}
            </ul>
          </Section>
        )}
      </div>
    </>
  );
}

function ReleaseLink({ version }: { version: string }): ReactNode {
  return (
    <Link
      to="/projects/$projectId/releases/$version"
      params={{ projectId: useProject().id, version }}
      className="plain-link truncate"
    >
      <strong>{version}</strong>
    </Link>
  );
}
