import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ApiError, unwrap } from '@errata/api-client';
import { api, PROJECT, queries } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { DialogButton } from '../ui/dialog';
import { Input, type FormValues } from '../ui/form';
import { formatBytes } from '../ui/format';
import { Item, List } from '../ui/list';
import { Section } from '../ui/page';
import { RELEASE, type Release } from './route';

export function SourceMaps({ release }: { release: Release }): ReactNode {
  const { projectId, id: releaseId } = release;
  const canWrite = useCanWrite(useProject());
  const maps = useInfiniteQuery(queries.pages(`${RELEASE}/sourcemaps`, { path: { projectId, releaseId } }));
  // A page on plain HTTP cannot compute the checksum.
  const uploader = canWrite && isSecureContext && (
    <DialogButton label="Upload" title="Upload a source map" verb="Upload" submit={(values) => upload(release, values)}>
      <Input label="File" name="map" type="file" required />
      <Input
        label="Path"
        hint="Where it would be served, such as assets/app.js.map. By default, the file's name."
        name="path"
      />
    </DialogButton>
  );

  return (
    <Section title="Source maps" actions={uploader}>
      <List query={maps} empty="None has been uploaded. One that comes late still repairs the stored events.">
        {({ id, originalPath, dist, debugId, sizeBytes }) => (
          <Item
            key={id}
            name={<code>{originalPath}</code>}
            about={[formatBytes(sizeBytes), dist && `dist ${dist}`, debugId].filter(Boolean).join(' · ')}
          >
            {canWrite && (
              <DialogButton
                label="Delete"
                look="quiet"
                title="Delete a source map"
                verb="Delete for good"
                isDestructive
                submit={() =>
                  unwrap(
                    api.DELETE(`${PROJECT}/sourcemaps/{artifactId}`, {
                      params: { path: { projectId, artifactId: id } },
                    }),
                  )
                }
              >
                <p>
                  New events will no longer be mapped by <code>{originalPath}</code>.
                </p>
              </DialogButton>
            )}
          </Item>
        )}
      </List>
    </Section>
  );
}

async function upload({ projectId, id: releaseId }: Release, { file, text }: FormValues): Promise<void> {
  const map = file('map');
  if (!map) return;
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await map.arrayBuffer()));
  const sha256 = Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
  const body = { originalPath: text('path').trim() || map.name, sha256, sizeBytes: map.size };
  const { uploadUrl } = await unwrap(
    api.POST(`${RELEASE}/sourcemaps`, { params: { path: { projectId, releaseId } }, body }),
  );
  // The server may have been reached by another name than its public one.
  const { pathname, search } = new URL(uploadUrl);
  const response = await fetch(pathname + search, {
    method: 'PUT',
    body: map,
    headers: { 'content-type': 'application/json' },
  });
  if (!response.ok) throw new ApiError(response.status, ((await response.json()) as { detail: string }).detail);
}
