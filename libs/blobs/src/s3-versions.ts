import type { LifecycleRule, ListObjectVersionsOutput } from '@aws-sdk/client-s3';
import type { S3Connection } from './s3-connection';
import { ignoreMissing, isDenied } from './s3-errors';

/** Removes what a versioned bucket keeps of a deleted object. */
export async function deleteOldVersions(s3: S3Connection, Bucket: string, Key: string): Promise<void> {
  const [versions, markers]: [(string | undefined)[], (string | undefined)[]] = [[], []];
  let page: ListObjectVersionsOutput | undefined;
  do {
    const after = { KeyMarker: page?.NextKeyMarker, VersionIdMarker: page?.NextVersionIdMarker };
    page = await s3.request((client) => client.listObjectVersions({ Bucket, Prefix: Key, ...after }));
    // A version that is the latest was put after the deletion.
    for (const old of page.Versions ?? []) if (old.Key === Key && !old.IsLatest) versions.push(old.VersionId);
    for (const marker of page.DeleteMarkers ?? []) if (marker.Key === Key) markers.push(marker.VersionId);
  } while (page.IsTruncated && page.NextKeyMarker === Key);

  // Markers go last, since a version without one above it is the object again.
  for (const VersionId of [...versions, ...markers])
    await s3.request((client) => client.deleteObject({ Bucket, Key, VersionId })).catch(ignoreMissing);
}

export async function keepsOldVersions(s3: S3Connection, Bucket: string, prefix: string): Promise<boolean | undefined> {
  try {
    const { Status } = await s3.request((client) => client.getBucketVersioning({ Bucket }));
    if (Status !== 'Enabled') return false;
    const lifecycle = await s3
      .request((client) => client.getBucketLifecycleConfiguration({ Bucket }))
      .catch(ignoreMissing);
    return !lifecycle?.Rules?.some((rule) => expiresOldVersions(rule, prefix));
  } catch (error) {
    if (isDenied(error)) return undefined;
    throw error;
  }
}

/** Only a rule that reaches every old version under the prefix counts. */
function expiresOldVersions(rule: LifecycleRule, prefix: string): boolean {
  const { NoncurrentDays, NewerNoncurrentVersions } = rule.NoncurrentVersionExpiration ?? {};
  const { And, ...filter } = rule.Filter ?? {};
  const { Prefix = rule.Prefix ?? '', ...conditions } = { ...filter, ...And };
  return (
    rule.Status === 'Enabled' &&
    NoncurrentDays !== undefined &&
    !NewerNoncurrentVersions &&
    prefix.startsWith(Prefix) &&
    Object.values(conditions).flat().filter(Boolean).length === 0
  );
}
