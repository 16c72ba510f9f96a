import { randomUUID } from 'node:crypto';
import type { LogBatch } from '@errata/model';
import { estimateLogBytes, estimateSpanBytes, hashedUuid } from '@errata/protocols';

/** By estimate. Two batches fit a message of the bus, and one still does if it is all three-byte characters. */
export const BATCH_BYTES = 256 * 1024;

/** The same entries under the same key give the same batches, ids included. */
export function cutIntoBatches(
  projectId: number,
  { logs, spans }: Pick<LogBatch, 'logs' | 'spans'>,
  idempotencyKey?: string,
): LogBatch[] {
  const receivedAt = Date.now();
  const batches: LogBatch[] = [];
  let room = 0;

  function batchWithRoomFor(bytes: number): LogBatch {
    let batch = batches[batches.length - 1];
    if (!batch || bytes > room) {
      const id = idempotencyKey ? hashedUuid(`${projectId} ${batches.length} ${idempotencyKey}`) : randomUUID();
      batches.push((batch = { id, projectId, receivedAt, logs: [], spans: [] }));
      room = BATCH_BYTES;
    }
    room -= bytes;
    return batch;
  }

  for (const log of logs) batchWithRoomFor(estimateLogBytes(log)).logs.push(log);
  for (const span of spans) batchWithRoomFor(estimateSpanBytes(span)).spans.push(span);
  return batches;
}
