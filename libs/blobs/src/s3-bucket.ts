import { once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsV4Signer } from 'aws4fetch';
import { elementsOf, textOf } from './xml';

/** How long a connection may be silent. A transfer that makes progress may take any time. */
const IDLE_TIMEOUT_MS = 15_000;
const RETRY_PAUSES_MS = [100, 500];

export interface S3Options {
  /** The bucket's own address, with its name in the host or as the path. */
  url: string;
  region: string;
  accessKeyId: string;
  secretAccessKey: string;
}

export interface S3Object {
  key: string;
  lastModified: Date;
}

interface Body {
  size: number;
  /** Called again for each attempt. */
  open: () => Readable;
}

/** A bucket of any S3-compatible service. An object goes up in one request, which S3 limits to 5 GiB. */
export class S3Bucket {
  constructor(private readonly options: S3Options) {}

  async put(key: string, content: Buffer): Promise<void> {
    await read(await this.send('PUT', this.urlOf(key), { size: content.length, open: () => Readable.from([content]) }));
  }

  async putFile(key: string, file: string): Promise<void> {
    const { size } = await fs.stat(file);
    await read(await this.send('PUT', this.urlOf(key), { size, open: () => createReadStream(file) }));
  }

  async get(key: string): Promise<Buffer | undefined> {
    const response = await this.send('GET', this.urlOf(key));
    return (await isMissing(response)) ? undefined : read(response);
  }

  /** Fails if there is no such object, and never leaves part of one at `file`. */
  async getFile(key: string, file: string): Promise<void> {
    const response = await this.send('GET', this.urlOf(key));
    await requireSuccess(response);
    try {
      await pipeline(response, createWriteStream(file, { mode: 0o600 }));
    } catch (error) {
      await fs.rm(file, { force: true });
      throw error;
    }
  }

  /** Nothing if there is no such object. */
  async sizeOf(key: string): Promise<number | undefined> {
    const response = await this.send('HEAD', this.urlOf(key));
    if (await isMissing(response)) return undefined;
    await read(response);
    return Number(response.headers['content-length']);
  }

  async delete(key: string): Promise<void> {
    const response = await this.send('DELETE', this.urlOf(key));
    if (!(await isMissing(response))) await read(response);
  }

  /** In the order of their keys, which not every S3-compatible server keeps. */
  async list(prefix: string): Promise<S3Object[]> {
    const objects: S3Object[] = [];
    let token: string | undefined;
    do {
      const url = this.urlOf('');
      const next = token ? `&continuation-token=${encodeURIComponent(token)}` : '';
      url.search = `list-type=2&prefix=${encodeURIComponent(prefix)}${next}`;
      const page = String(await read(await this.send('GET', url)));
      for (const entry of elementsOf(page, 'Contents')) {
        objects.push({ key: textOf(entry, 'Key') ?? '', lastModified: new Date(textOf(entry, 'LastModified') ?? '') });
      }
      token = textOf(page, 'IsTruncated') === 'true' ? textOf(page, 'NextContinuationToken') : undefined;
    } while (token);
    return objects.sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** A URL to which anyone may PUT exactly `size` bytes, for a while. */
  async presignPut(key: string, size: number, validSeconds: number): Promise<string> {
    const url = this.urlOf(key);
    url.searchParams.set('X-Amz-Expires', String(validSeconds));
    const headers = { 'content-length': String(size) };
    const request = { url: url.href, method: 'PUT', headers, signQuery: true, allHeaders: true };
    return (await new AwsV4Signer({ ...this.options, ...request, service: 's3' }).sign()).url.href;
  }

  private urlOf(key: string): URL {
    return new URL(`${this.options.url}/${key.split('/').map(encodeURIComponent).join('/')}`);
  }

  /** Every request here is idempotent, and S3 asks its clients to repeat those that fail on its side. */
  private async send(method: string, url: URL, body?: Body): Promise<IncomingMessage> {
    for (const pauseMs of RETRY_PAUSES_MS) {
      const response = await this.sendOnce(method, url, body).catch(() => undefined);
      if (response?.statusCode && response.statusCode < 500 && response.statusCode !== 429) return response;
      response?.destroy();
      await sleep(pauseMs);
    }
    return this.sendOnce(method, url, body);
  }

  private async sendOnce(method: string, url: URL, body?: Body): Promise<IncomingMessage> {
    const signed = await new AwsV4Signer({ ...this.options, url: url.href, method, service: 's3' }).sign();
    const headers = { ...Object.fromEntries(signed.headers), ...(body && { 'content-length': body.size }) };
    const request = (url.protocol === 'https:' ? https : http).request(url, { method, headers });
    request.setTimeout(IDLE_TIMEOUT_MS, () => request.destroy(new Error('S3 did not answer in time')));
    // A failure on either side reaches the caller through the request or, later, the response.
    request.on('error', () => {});
    if (body) pipeline(body.open(), request).catch(() => {});
    else request.end();
    return ((await once(request, 'response')) as [IncomingMessage])[0];
  }
}

async function read(response: IncomingMessage): Promise<Buffer> {
  await requireSuccess(response);
  return buffer(response);
}

async function requireSuccess(response: IncomingMessage): Promise<void> {
  const { statusCode = 0 } = response;
  if (statusCode >= 300) throw refusal(statusCode, await text(response));
}

/** A missing bucket is a fault in the settings, and must not pass for a missing object. */
async function isMissing(response: IncomingMessage): Promise<boolean> {
  if (response.statusCode !== 404) return false;
  const reply = await text(response);
  if (textOf(reply, 'Code') === 'NoSuchBucket') throw refusal(404, reply);
  return true;
}

function refusal(status: number, reply: string): Error {
  return new Error(
    [`S3 answered ${status}`, textOf(reply, 'Code'), textOf(reply, 'Message')].filter(Boolean).join(': '),
  );
}
