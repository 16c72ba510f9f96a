import { subtle } from 'node:crypto';

/** Content by its SHA-256, so that equal content is stored once and never changes. */
export interface BlobStore {
  /** Durable by the time that it resolves. */
  put(sha256: string, content: Buffer): Promise<void>;
  get(sha256: string): Promise<Buffer | undefined>;
  has(sha256: string): Promise<boolean>;
  /** Does nothing if there is no such blob. */
  delete(sha256: string): Promise<void>;
}

/** Computed off the main thread, which in all-in-one mode also serves ingest. */
export async function sha256Of(content: Buffer): Promise<string> {
  return Buffer.from(await subtle.digest('SHA-256', content)).toString('hex');
}
