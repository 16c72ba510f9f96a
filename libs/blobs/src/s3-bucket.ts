import { createReadStream, createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import type { ListObjectsV2Output } from '@aws-sdk/client-s3';
import type { Logger } from 'pino';
import { S3Connection, type S3Options } from './s3-connection';
import { ignoreMissing, isDenied, MissingObject } from './s3-errors';
import { deleteOldVersions, keepsOldVersions } from './s3-versions';

/** A part is held in memory, so that it can be sent again. */
const PART_BYTES = 8 * 1024 * 1024;
const MAX_PARTS = 10_000;
const WARN_EVERY_MS = 3_600_000;

export interface S3Hooks {
  /** Awaited before anything that changes the bucket, which it prevents by throwing. */
  beforeWrite?: () => Promise<void>;
  /** Told when a versioned bucket keeps what was deleted. Every process that deletes must give it. */
  log?: Pick<Logger, 'warn'>;
}

export interface S3Object {
  key: string;
  lastModified: Date;
}

/**
 * A bucket of any S3-compatible service. Keys are given and returned without the configured prefix. It holds a client
 * and its credentials, so a process should keep one.
 */
export class S3Bucket {
  /** The bucket's URL with the prefix, for messages. */
  readonly address: string;
  private readonly prefix: string;
  private readonly s3: S3Connection;
  private warnedAt = 0;

  constructor(
    private readonly options: S3Options,
    private readonly hooks: S3Hooks = {},
  ) {
    this.prefix = options.prefix ?? '';
    this.address = `${options.url}/${this.prefix}`.replace(/\/$/, '');
    this.s3 = new S3Connection(options);
  }

  put(key: string, content: Buffer): Promise<void> {
    return this.upload(key, content.length, () => content);
  }

  async putFile(key: string, file: string): Promise<void> {
    await this.upload(key, (await fs.stat(file)).size, () => createReadStream(file));
  }

  async get(key: string): Promise<Buffer | undefined> {
    const body = await this.download(key);
    return body && buffer(body);
  }

  /** Fails with `MissingObject` if there is no such object, and never leaves part of one at `file`. */
  async getFile(key: string, file: string): Promise<void> {
    const body = await this.download(key);
    if (!body) throw new MissingObject(key);
    try {
      await pipeline(body, createWriteStream(file, { mode: 0o600 }));
    } catch (error) {
      await fs.rm(file, { force: true });
      throw error;
    }
  }

  /** Nothing if there is no such object. */
  async sizeOf(key: string): Promise<number | undefined> {
    const head = await this.s3.request((client) => client.headObject(this.locate(key))).catch(ignoreMissing);
    // The reply to HEAD has no body, so only GET can tell whether it is the bucket that is missing.
    return head ? head.ContentLength : (await this.get(key))?.length;
  }

  /** In a versioned bucket, the object's old versions go too, where that is permitted. */
  async delete(key: string): Promise<void> {
    await this.hooks.beforeWrite?.();
    const { Bucket, Key } = this.locate(key);
    const reply = await this.s3.request((client) => client.deleteObject({ Bucket, Key })).catch(ignoreMissing);
    if (!reply?.DeleteMarker) return;
    try {
      await deleteOldVersions(this.s3, Bucket, Key);
    } catch (error) {
      if (!isDenied(error)) throw error;
      this.warnOfOldVersions(error);
    }
  }

  /** In the order of their keys, which not every S3-compatible server keeps. */
  async list(prefix: string): Promise<S3Object[]> {
    const objects: S3Object[] = [];
    for await (const object of this.objectsUnder(prefix)) objects.push(object);
    return objects.sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  async hasAny(prefix: string): Promise<boolean> {
    return !(await this.objectsUnder(prefix, 1).next()).done;
  }

  /** A URL to which anyone may PUT exactly `size` bytes, for a while. */
  async presignPut(key: string, size: number, validSeconds: number): Promise<string> {
    await this.hooks.beforeWrite?.();
    const { PutObjectCommand } = await import('@aws-sdk/client-s3');
    const { getSignedUrl } = await import('@aws-sdk/s3-request-presigner');
    const command = new PutObjectCommand({ ...this.locate(key), ContentLength: size });
    return this.s3.request((client) => getSignedUrl(client, command, { expiresIn: validSeconds }));
  }

  /** Whether versioning is on, with no lifecycle rule that expires old versions. Nothing if S3 will not say. */
  keepsOldVersions(): Promise<boolean | undefined> {
    return keepsOldVersions(this.s3, this.options.url, this.prefix);
  }

  private async upload(key: string, size: number, open: () => Buffer | Readable): Promise<void> {
    await this.hooks.beforeWrite?.();
    const { Upload } = await import('@aws-sdk/lib-storage');
    const partSize = Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS));
    // With one part at a time, the first failure ends the upload, which is then aborted.
    await this.s3.request((client) =>
      new Upload({ client, params: { ...this.locate(key), Body: open() }, partSize, queueSize: 1 }).done(),
    );
  }

  private async download(key: string): Promise<Readable | undefined> {
    const reply = await this.s3.request((client) => client.getObject(this.locate(key))).catch(ignoreMissing);
    return reply?.Body as Readable | undefined;
  }

  private async *objectsUnder(prefix: string, MaxKeys?: number): AsyncGenerator<S3Object> {
    const { Bucket, Key: Prefix } = this.locate(prefix);
    let page: ListObjectsV2Output | undefined;
    do {
      const ContinuationToken = page?.NextContinuationToken;
      page = await this.s3.request((client) => client.listObjectsV2({ Bucket, Prefix, MaxKeys, ContinuationToken }));
      for (const { Key = '', LastModified = new Date() } of page.Contents ?? [])
        yield { key: Key.slice(this.prefix.length), lastModified: LastModified };
    } while (page.IsTruncated && page.NextContinuationToken);
  }

  private warnOfOldVersions({ message }: Error): void {
    if (Date.now() < this.warnedAt + WARN_EVERY_MS) return;
    this.warnedAt = Date.now();
    this.hooks.log?.warn(
      { bucket: this.address, cause: message },
      'Deleted data stays in the bucket as old versions. Allow s3:ListBucketVersions and s3:DeleteObjectVersion, ' +
        'or expire old versions with a lifecycle rule',
    );
  }

  private locate(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.options.url, Key: this.prefix + key };
  }
}
