import fs from 'node:fs';
import type { ErrataEvent, Frame, Scrubber } from '@errata/sdk-core';

const LINES_AROUND = 5;
/** A longer line is minified code, which tells a reader nothing. */
const MAX_LINE = 300;
const MAX_FILE_BYTES = 2 << 20;
const MAX_CACHED_BYTES = 8 << 20;
const MAX_CACHED_FILES = 200;
const MAX_WAITING_EVENTS = 100;
/** A stack is only text, and must not be able to have any other file sent. */
const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/;

type Located = Frame & { file: string; line: number };

/** Adds the lines around each of the application's frames. An event waits here while its files are first read. */
export class SourceContext {
  readonly #scrubber: Scrubber;
  readonly #send: (event: ErrataEvent) => void;
  /** The least recently used first. A file that cannot be read has no lines. */
  readonly #cache = new Map<string, { lines: string[]; bytes: number }>();
  readonly #reading = new Map<string, Promise<void>>();
  readonly #waiting = new Set<ErrataEvent>();
  #cachedBytes = 0;

  constructor(scrubber: Scrubber, send: (event: ErrataEvent) => void) {
    this.#scrubber = scrubber;
    this.#send = send;
  }

  complete(event: ErrataEvent): void {
    this.#waiting.add(event);
    const unread = this.#unreadFiles(event);
    if (unread.length === 0) this.#release(event);
    else if (this.#waiting.size > MAX_WAITING_EVENTS) this.finish();
    else void Promise.all(unread.map((file) => this.#read(file))).then(() => this.#release(event));
  }

  /** Reads what is still missing at once, for a flush, an exit, or a burst that never yields to the event loop. */
  finish(): void {
    for (const event of this.#waiting) {
      for (const file of this.#unreadFiles(event)) this.#remember(file, readSourceNow(file));
      this.#release(event);
    }
  }

  #unreadFiles(event: ErrataEvent): string[] {
    return [...new Set(ownFrames(event).map(({ file }) => file))].filter((file) => !this.#cache.has(file));
  }

  #read(file: string): Promise<void> {
    const reading =
      this.#reading.get(file) ??
      readSource(file).then((text) => {
        this.#reading.delete(file);
        if (!this.#cache.has(file)) this.#remember(file, text);
      });
    this.#reading.set(file, reading);
    return reading;
  }

  #remember(file: string, text: string): void {
    this.#cache.set(file, { lines: text.replace(/^\ufeff/, '').split(/\r?\n/), bytes: text.length });
    this.#cachedBytes += text.length;
    for (const [oldest, { bytes }] of this.#cache) {
      if (this.#cachedBytes <= MAX_CACHED_BYTES && this.#cache.size <= MAX_CACHED_FILES) break;
      this.#cache.delete(oldest);
      this.#cachedBytes -= bytes;
    }
  }

  #release(event: ErrataEvent): void {
    if (!this.#waiting.delete(event)) return;
    for (const frame of ownFrames(event)) this.#addLines(frame);
    this.#send(event);
  }

  #addLines(frame: Located): void {
    const source = this.#cache.get(frame.file);
    if (!source) return;
    this.#cache.delete(frame.file);
    this.#cache.set(frame.file, source);

    const index = frame.line - 1;
    const own = source.lines[index];
    if (!own || own.length > MAX_LINE) return;
    const scrub = (line: string): string => this.#scrubber.scrub(line, MAX_LINE);
    frame.preContext = source.lines.slice(Math.max(index - LINES_AROUND, 0), index).map(scrub);
    frame.contextLine = scrub(own);
    frame.postContext = source.lines.slice(index + 1, index + 1 + LINES_AROUND).map(scrub);
  }
}

function ownFrames({ exceptions = [] }: ErrataEvent): Located[] {
  return exceptions
    .flatMap(({ frames = [] }) => frames)
    .filter((frame): frame is Located => frame.inApp && SOURCE_FILE.test(frame.file ?? ''));
}

const isReadable = (stats: fs.Stats): boolean => stats.isFile() && stats.size <= MAX_FILE_BYTES;

async function readSource(file: string): Promise<string> {
  try {
    return isReadable(await fs.promises.stat(file)) ? await fs.promises.readFile(file, 'utf8') : '';
  } catch {
    return '';
  }
}

function readSourceNow(file: string): string {
  try {
    return isReadable(fs.statSync(file)) ? fs.readFileSync(file, 'utf8') : '';
  } catch {
    return '';
  }
}
