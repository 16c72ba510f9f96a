import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { LogBatch } from '@errata/model';

/** Longer than clients go on retrying. */
const MEMORY = { max: 20_000, ttl: 10 * 60_000 };

/**
 * Part of a request that was answered with 503 may be on the bus all the same. If the client sends it again, its
 * batches get the ids that they had before, and so the log-writer stores each once.
 */
export class RefusedBatches {
  private readonly identities = new LRUCache<string, Pick<LogBatch, 'id' | 'receivedAt'>>(MEMORY);
  /** Lets all other traffic go by without being hashed. */
  private readonly outlines = new LRUCache<string, true>(MEMORY);

  remember(batches: LogBatch[]): void {
    for (const batch of batches) {
      this.outlines.set(outlineOf(batch), true);
      this.identities.set(digestOf(batch), { id: batch.id, receivedAt: batch.receivedAt });
    }
  }

  /** An identity is given out once: after a success, the same content is new content. */
  recognise(batch: LogBatch): LogBatch {
    if (!this.outlines.has(outlineOf(batch))) return batch;
    const digest = digestOf(batch);
    const identity = this.identities.get(digest);
    this.identities.delete(digest);
    return { ...batch, ...identity };
  }
}

function outlineOf({ projectId, logs, spans }: LogBatch): string {
  return `${projectId} ${logs[0]?.time ?? spans[0]?.start}`;
}

function digestOf({ projectId, logs, spans }: LogBatch): string {
  return createHash('sha256')
    .update(JSON.stringify([projectId, logs, spans]))
    .digest('base64');
}
