import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { Caller } from '../access/callers';
import type { Deps } from '../http/api';
import { Problem } from '../http/problem';
import { storeBlob } from '../maps/blobs';
import { BUNDLE_LIMITS, inMiB } from './limits';

/** Chunks are known by their hashes, so each uploader has a space of its own for them. */
export function uploaderOf(caller: Caller): string {
  return caller.kind === 'secret_key' ? `project:${caller.projectId}` : `user:${caller.userId}`;
}

export async function inflateChunk(gzipped: Buffer): Promise<Buffer> {
  try {
    return await promisify(gunzip)(gzipped, { maxOutputLength: BUNDLE_LIMITS.chunkBytes });
  } catch (error) {
    if (error instanceof RangeError) throw oversizedChunk();
    throw new Problem(400, 'A "file_gzip" part is not valid gzip.');
  }
}

export async function storeChunk(deps: Deps, uploader: string, sha1: string, content: Buffer): Promise<void> {
  const { chunk } = deps.db.prisma;
  if (content.length > BUNDLE_LIMITS.chunkBytes) throw oversizedChunk();
  if (createHash('sha1').update(content).digest('hex') !== sha1)
    throw new Problem(400, "A chunk's file name is not the SHA-1 of its content.");
  const waiting = await chunk.aggregate({ where: { uploader, isAssembled: false }, _sum: { sizeBytes: true } });
  if ((waiting._sum.sizeBytes ?? 0) + content.length > BUNDLE_LIMITS.waitingChunkBytes) {
    const limit = inMiB(BUNDLE_LIMITS.waitingChunkBytes);
    throw new Problem(413, `Your chunks that await assembly may take ${limit}; unused ones are dropped after a day.`);
  }
  const blob = await storeBlob(deps, content);
  await chunk.upsert({
    where: { uploader_sha1: { uploader, sha1 } },
    create: { uploader, sha1, ...blob },
    update: { ...blob, uploadedAt: new Date() },
  });
}

function oversizedChunk(): Problem {
  return new Problem(413, `A chunk may hold ${inMiB(BUNDLE_LIMITS.chunkBytes)}.`);
}
