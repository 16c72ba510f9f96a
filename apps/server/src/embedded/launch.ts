import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import { recordOf, type ProcessRecord } from './system';

const MAX_OUTPUT_BYTES = 64 * 1024;

export interface Command {
  file: string;
  args: string[];
  options: SpawnOptions;
}

/** One process of a server, with its output appended to a file. */
export class Launch {
  /** Absent if the program could not be run. */
  readonly record?: ProcessRecord;
  readonly ended: Promise<void>;
  /** Its code or its signal, once it has ended. */
  exit?: number | NodeJS.Signals;
  private spawnError?: Error;
  private readonly outputStart: number;

  constructor(
    { file, args, options }: Command,
    private readonly logFile: string,
  ) {
    // For a missing working directory, `spawn` would report that the program is missing.
    if (options.cwd && !fs.statSync(options.cwd, { throwIfNoEntry: false })?.isDirectory())
      throw new Error(`its folder ${String(options.cwd)} is missing`);
    const output = fs.openSync(logFile, 'a', 0o600);
    let child: ChildProcess;
    try {
      this.outputStart = fs.fstatSync(output).size;
      // Detached, so that Ctrl-C reaches only Errata, which stops its servers last.
      child = spawn(file, args, { ...options, detached: true, stdio: ['ignore', output, output] });
    } finally {
      fs.closeSync(output);
    }
    if (child.pid) this.record = recordOf(child.pid);
    child.on('error', (error) => (this.spawnError = error));
    this.ended = new Promise((resolve) =>
      child.on('close', (code, signal) => {
        this.exit = signal ?? code ?? 0;
        resolve();
      }),
    );
  }

  get hasEnded(): boolean {
    return this.exit !== undefined;
  }

  /** Why it ended, as far as it has said. */
  get lastWords(): string {
    if (this.spawnError) return `its program could not be run (${this.spawnError.message})`;
    const lastLine = this.output().trim().split('\n').at(-1);
    return lastLine ? `${this.logFile} ends with: ${lastLine}` : `it ended with ${this.exit} and logged nothing`;
  }

  /** The end of what this process has logged. */
  output(): string {
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(this.logFile, 'r');
      const { size } = fs.fstatSync(descriptor);
      const bytes = Buffer.alloc(Math.max(0, Math.min(size - this.outputStart, MAX_OUTPUT_BYTES)));
      fs.readSync(descriptor, bytes, { position: size - bytes.length });
      return bytes.toString();
    } catch {
      return '';
    } finally {
      if (descriptor !== undefined) fs.closeSync(descriptor);
    }
  }
}
