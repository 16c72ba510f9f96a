import type { S3Bucket } from './s3-bucket';
import type { BlobStore } from './store';

/** Where presigned uploads wait until they are verified. */
export const STAGING_PREFIX = 'incoming/';

export class S3BlobStore implements BlobStore {
  constructor(private readonly bucket: S3Bucket) {}

  put(sha256: string, content: Buffer): Promise<void> {
    return this.bucket.put(keyOf(sha256), content);
  }

  get(sha256: string): Promise<Buffer | undefined> {
    return this.bucket.get(keyOf(sha256));
  }

  async has(sha256: string): Promise<boolean> {
    return (await this.bucket.sizeOf(keyOf(sha256))) !== undefined;
  }

  delete(sha256: string): Promise<void> {
    return this.bucket.delete(keyOf(sha256));
  }
}

/** The same layout as in the data folder, so that copying `blobs/` moves a store. */
function keyOf(sha256: string): string {
  return `blobs/${sha256.slice(0, 2)}/${sha256}`;
}
