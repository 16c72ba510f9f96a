import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { StartupError } from '@errata/service';
import { freePort, isRunning, readProcessRecord, recordOf, type ProcessRecord } from './system';

const START_ATTEMPTS = 5;
const RESTART_PAUSE_MS = 500;
const STOP_PATIENCE_MS = 15_000;
const SLOW_START_MS = 5000;

export interface ServerSpec {
  name: 'postgres' | 'redis' | 'nats';
  stopSignal: NodeJS.Signals;
  /** Called before each launch, once no earlier process of this server is left. */
  command: (port: number) => { file: string; args: string[]; options: SpawnOptions };
  isReady: (port: number) => Promise<boolean>;
  url: (port: number) => string;
  cleanUp?: () => void;
}

export interface Surroundings {
  dataDir: string;
  log: Logger;
  progress: (message: string) => void;
}

/** Runs one server, restarts it if it dies, and leaves a record by which a later start can end it. */
export class Supervisor {
  private port = 0;
  private child?: ChildProcess;
  private restart?: NodeJS.Timeout;
  private isWanted = false;
  private readonly recordFile: string;
  private readonly logFile: string;

  constructor(
    private readonly spec: ServerSpec,
    private readonly surroundings: Surroundings,
  ) {
    this.recordFile = path.join(surroundings.dataDir, 'run', `${spec.name}.json`);
    this.logFile = path.join(surroundings.dataDir, 'run', `${spec.name}.log`);
  }

  get url(): string {
    return this.spec.url(this.port);
  }

  async start(): Promise<void> {
    const orphan = readProcessRecord(this.recordFile);
    if (orphan && isRunning(orphan)) {
      this.surroundings.progress(`Stopping the ${this.spec.name} that the last run left behind…`);
      await this.end(orphan);
    }
    if (fs.existsSync(this.logFile)) fs.renameSync(this.logFile, `${this.logFile}.old`);

    // A port can be taken before the server binds it, and a killed server's children take a moment to exit.
    for (let attempt = 1; attempt <= START_ATTEMPTS; attempt++) {
      this.port = await freePort();
      this.isWanted = await this.becomesReady(this.launch());
      if (this.isWanted) return;
      await sleep(RESTART_PAUSE_MS);
    }
    const lastLine = fs.readFileSync(this.logFile, 'utf8').trim().split('\n').at(-1);
    throw new StartupError(`The embedded ${this.spec.name} did not start; ${this.logFile} ends with: ${lastLine}`);
  }

  async stop(): Promise<void> {
    this.isWanted = false;
    clearTimeout(this.restart);
    if (this.child?.pid) await this.end(recordOf(this.child.pid));
    fs.rmSync(this.recordFile, { force: true });
    this.spec.cleanUp?.();
  }

  private launch(): ChildProcess {
    const { file, args, options } = this.spec.command(this.port);
    const output = fs.openSync(this.logFile, 'a', 0o600);
    // Detached, so that Ctrl-C reaches only Errata, which stops its servers last.
    const child = spawn(file, args, { ...options, detached: true, stdio: ['ignore', output, output] });
    fs.closeSync(output);
    if (child.pid)
      fs.writeFileSync(this.recordFile, JSON.stringify({ ...recordOf(child.pid), url: this.url }), { mode: 0o600 });

    child.on('error', (error) => fs.appendFileSync(this.logFile, `${error.message}\n`));
    child.on('close', (code, signal) => {
      this.child = undefined;
      if (!this.isWanted) return;
      this.surroundings.log.warn(
        { exit: signal ?? code, see: this.logFile },
        `The embedded ${this.spec.name} stopped; restarting it`,
      );
      this.relaunchSoon();
    });
    return (this.child = child);
  }

  /** A launch can fail outright, as on a full disk. That must not end the process, whose door still takes events. */
  private relaunchSoon(): void {
    this.restart = setTimeout(() => {
      try {
        this.launch();
      } catch (error) {
        this.surroundings.log.warn({ cause: String(error) }, `Could not restart the embedded ${this.spec.name}`);
        this.relaunchSoon();
      }
    }, RESTART_PAUSE_MS);
  }

  /** Has no deadline: recovery after a crash takes as long as it takes. */
  private async becomesReady(child: ChildProcess): Promise<boolean> {
    const notice = setTimeout(
      () => this.surroundings.progress(`Waiting for ${this.spec.name}; see ${this.logFile}`),
      SLOW_START_MS,
    );
    while (this.child === child && !(await this.spec.isReady(this.port))) await sleep(25);
    clearTimeout(notice);
    return this.child === child;
  }

  private async end(record: ProcessRecord): Promise<void> {
    const deadline = Date.now() + STOP_PATIENCE_MS;
    signal(record, this.spec.stopSignal);
    while (isRunning(record)) {
      if (Date.now() > deadline) signal(record, 'SIGKILL');
      await sleep(25);
    }
  }
}

function signal(record: ProcessRecord, name: NodeJS.Signals): void {
  try {
    if (isRunning(record)) process.kill(record.pid, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

/** The address of a server that some other process of this data folder is running. */
export function runningUrl(dataDir: string, name: ServerSpec['name']): string | undefined {
  const record: (ProcessRecord & { url?: string }) | undefined = readProcessRecord(
    path.join(dataDir, 'run', `${name}.json`),
  );
  return record && isRunning(record) ? record.url : undefined;
}
