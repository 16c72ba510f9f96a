import { STAGING_PREFIX, type BlobStore, type S3Bucket } from '@errata/blobs';
import type { Database } from '@errata/db';
import type { Runtime } from '@errata/service';

const DAY_MS = 86_400_000;
/** A bundle that has failed for this long will not succeed. */
const PENDING_BUNDLE_DAYS = 7;

/** Removes what uploads left behind a day ago, and then the blobs that nothing refers to. Gives how many blobs. */
export async function expireBlobs(db: Database, stores: Pick<Runtime, 'blobs' | 's3'>, now: Date): Promise<number> {
  const before = new Date(now.getTime() - DAY_MS);
  await expireBundles(db, before, new Date(now.getTime() - PENDING_BUNDLE_DAYS * DAY_MS));
  await expireStaged(db, stores.s3(), before);
  return removeUnusedBlobs(db, stores.blobs(), before);
}

/** Those that no upload has touched since `before`, among all blobs or the given ones. */
export async function removeUnusedBlobs(
  db: Database,
  blobs: BlobStore,
  before: Date,
  among?: string[],
): Promise<number> {
  const unused = await db.prisma.blob.findMany({
    where: { sha256: among && { in: among }, touchedAt: { lt: before }, artifacts: { none: {} }, chunks: { none: {} } },
  });
  let removed = 0;
  for (const { sha256 } of unused) if (await removeBlob(db, blobs, sha256, before)) removed++;
  return removed;
}

async function expireBundles(db: Database, before: Date, pendingBefore: Date): Promise<void> {
  await db.prisma.bundle.deleteMany({
    where: { OR: [{ state: { not: 'pending' }, createdAt: { lt: before } }, { createdAt: { lt: pendingBefore } }] },
  });
  await db.query(
    `DELETE FROM chunks WHERE uploaded_at < $1 AND NOT EXISTS (
       SELECT FROM bundles b WHERE state = 'pending' AND b.uploader = chunks.uploader AND sha1 = ANY(b.chunks))`,
    [before],
  );
}

async function expireStaged(db: Database, bucket: S3Bucket | undefined, before: Date): Promise<void> {
  await db.prisma.stagedUpload.deleteMany({ where: { state: { not: 'pending' }, createdAt: { lt: before } } });
  if (!bucket) return;
  const pending = await db.prisma.stagedUpload.findMany({ where: { state: 'pending' }, select: { id: true } });
  const awaited = new Set(pending.map(({ id }) => STAGING_PREFIX + id));
  for (const { key, lastModified } of await bucket.list(STAGING_PREFIX)) {
    if (lastModified < before && !awaited.has(key)) await bucket.delete(key);
  }
}

/** An upload touches the row before it writes, so it either saves the blob or waits here and then writes it anew. */
function removeBlob(db: Database, blobs: BlobStore, sha256: string, before: Date): Promise<boolean> {
  return db.transaction(async (tx) => {
    const { rowCount } = await tx.query('DELETE FROM blobs WHERE sha256 = $1 AND touched_at < $2', [sha256, before]);
    if (rowCount) await blobs.delete(sha256);
    return Boolean(rowCount);
  });
}
