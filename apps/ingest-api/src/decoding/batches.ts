import type { LogEntry, LogSampling, Span } from '@errata/model';
import { estimateLogBytes, estimateSpanBytes, type EntrySink } from '@errata/protocols';
import { scrubLog, scrubSpan, type Scrubber } from '@errata/scrub';
import type { EntryCounts, PreparedBatch } from './job';
import type { Packer } from './parcels';
import { isSampled } from './sampling';

/** By estimate. Two batches fit a message of the bus, and one still does if it is all three-byte characters. */
export const BATCH_BYTES = 256 * 1024;

/**
 * Samples, scrubs and renders entries as they are read, so that only one batch of them is ever in memory. It cuts by
 * their sizes as sent: sampling and scrubbing could move the cuts between one attempt and the next.
 */
export class BatchCutter implements EntrySink {
  private readonly batches: PreparedBatch[] = [];
  private readonly read: EntryCounts = { logs: 0, spans: 0 };
  private open = { number: 0, from: { ...this.read }, bytes: 0, logs: [] as LogEntry[], spans: [] as Span[] };

  constructor(
    private readonly sampling: LogSampling,
    private readonly scrubber: Scrubber,
    private readonly packer: Packer,
    readonly checkpoint: () => void,
  ) {}

  addLog(log: LogEntry): void {
    this.makeRoom(estimateLogBytes(log));
    this.read.logs++;
    if (!isSampled(log, this.sampling)) return;
    scrubLog(log, this.scrubber);
    this.open.logs.push(log);
  }

  addSpan(span: Span): void {
    this.makeRoom(estimateSpanBytes(span));
    this.read.spans++;
    scrubSpan(span, this.scrubber);
    this.open.spans.push(span);
  }

  finish(): { read: EntryCounts; batches: PreparedBatch[] } {
    this.cut();
    return { read: this.read, batches: this.batches };
  }

  private makeRoom(bytes: number): void {
    this.checkpoint();
    if (this.open.bytes > 0 && this.open.bytes + bytes > BATCH_BYTES) this.cut();
    this.open.bytes += bytes;
  }

  private cut(): void {
    const { number, from, logs, spans } = this.open;
    const to = { ...this.read };
    this.open = { number: number + 1, from: to, bytes: 0, logs: [], spans: [] };
    if (logs.length + spans.length === 0) return;
    const json = JSON.stringify({ logs, spans });
    const kept = { logs: logs.length, spans: spans.length };
    this.batches.push({ number, from, to, kept, json: this.packer.pack(json, json.length) });
  }
}
