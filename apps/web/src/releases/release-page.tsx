import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { getRouteApi, Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, ISSUES, queries } from '../api';
import { IssueItem } from '../issues/issue-item';
import { useCanWrite, useProject } from '../projects/current';
import { term } from '../search/terms';
import { DialogButton } from '../ui/dialog';
import { Input, TextArea } from '../ui/form';
import { formatMoment } from '../ui/format';
import { List } from '../ui/list';
import { PageBar, Section } from '../ui/page';
import { Properties } from '../ui/properties';
import { Loaded } from '../ui/states';
import { Commits, Deploys } from './history';
import { RELEASE, RELEASES, type Release } from './route';
import { SourceMaps } from './source-maps';

const route = getRouteApi('/signed-in/shell/projects/$projectId/releases/$version');

export function ReleasePage(): ReactNode {
  const { projectId, version } = route.useParams();
  const canWrite = useCanWrite(useProject());
  const found = useQuery(queries.get(RELEASES, { path: { projectId }, query: { version } }));
  const release = found.data?.[0];
  const parent = (
    <Link to="/projects/$projectId/releases" params={{ projectId }} activeOptions={{ exact: true }} className="soft">
      Releases
    </Link>
  );

  return (
    <>
      <PageBar title={version} parent={parent}>
        {release && canWrite && <Changes release={release} />}
      </PageBar>
      <div className="document wide column">
        {release && <Details release={release} />}
        <Issues
          title="New issues"
          query={term('firstRelease', version)}
          empty="No issue was first seen in this release."
        />
        <Issues
          title="Regressions"
          query={`is:regressed ${term('release', version)}`}
          empty="No issue that has come back has events in this release."
        />
        <Loaded query={found} rows={2}>
          {() =>
            release ? (
              <>
                <Deploys release={release} />
                <SourceMaps release={release} />
                {release.commitCount > 0 && <Commits release={release} />}
              </>
            ) : (
              <p className="notice">This release has not been recorded, so it has no deploys or source maps.</p>
            )
          }
        </Loaded>
      </div>
    </>
  );
}

function Details({ release }: { release: Release }): ReactNode {
  const { releasedAt, createdAt, gitSha, gitRef, url, changelog } = release;
  const values = {
    [releasedAt ? 'Released' : 'Recorded']: formatMoment(releasedAt ?? createdAt),
    Commit: gitSha,
    Ref: gitRef,
    Address: url,
    Changes: changelog,
  };
  return <Properties values={Object.fromEntries(Object.entries(values).filter(([, value]) => value))} />;
}

function Issues({ title, query, empty }: { title: string; query: string; empty: string }): ReactNode {
  const path = { projectId: useProject().id };
  const issues = useInfiniteQuery(queries.pages(ISSUES, { path, query: { query, sort: 'count', limit: 10 } }));
  return (
    <Section title={title}>
      <List query={issues} empty={empty}>
        {(issue) => <IssueItem key={issue.id} issue={issue} />}
      </List>
    </Section>
  );
}

function Changes({ release: { projectId, id, version, url, changelog } }: { release: Release }): ReactNode {
  const navigate = route.useNavigate();
  const params = { path: { projectId, releaseId: id } };
  return (
    <>
      <DialogButton
        label="Edit"
        title={`Edit ${version}`}
        verb="Save"
        submit={({ text }) =>
          unwrap(api.PUT(RELEASE, { params, body: { url: text('url') || null, changelog: text('changelog') || null } }))
        }
      >
        <Input label="Address" name="url" type="url" defaultValue={url ?? ''} />
        <TextArea label="Changes" name="changelog" rows={6} defaultValue={changelog ?? ''} />
      </DialogButton>
      <DialogButton
        label="Delete"
        title={`Delete ${version}`}
        verb="Delete for good"
        isDestructive
        submit={() =>
          unwrap(api.DELETE(RELEASE, { params })).then(() =>
            navigate({ to: '/projects/$projectId/releases', params: { projectId } }),
          )
        }
      >
        <p>Its commits, deploys and source maps go too. Its events and issues stay.</p>
      </DialogButton>
    </>
  );
}
