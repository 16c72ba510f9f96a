import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Gauge, type Registry } from 'prom-client';

const CHECK_TIMEOUT_MS = 2000;
const CHECK_EVERY_MS = 5000;
/** One slow answer, as in a busy moment, is no outage. */
const LOG_AFTER_MS = 2500;

export type Dependency = 'postgres' | 'redis' | 'nats' | 'disk';

export interface HealthReport {
  /** Whether every essential dependency works. */
  isReady: boolean;
  checks: Partial<Record<Dependency, boolean>>;
  problems: Partial<Record<Dependency, string>>;
}

interface Watched {
  /** Rejects with the cause. */
  check: () => Promise<unknown>;
  problem?: string;
  failingSince?: number;
  isLogged?: true;
  /** Probes that overlap share it. */
  running?: Promise<unknown>;
}

/** Checks what a process depends on, for `/readyz` and on a timer. A failure and its end are each logged once. */
export class Health {
  private readonly watched = new Map<Dependency, Watched>();
  private readonly essential = new Set<Dependency>();
  private readonly up: Gauge;

  constructor(
    registry: Registry,
    private readonly log: Logger,
    private readonly stopping: AbortSignal,
  ) {
    this.up = new Gauge({
      name: 'errata_dependency_up',
      help: 'Whether the last check of a server, or of the disk, passed',
      labelNames: ['dependency'],
      registers: [registry],
    });
    setInterval(() => void (stopping.aborted || this.report()), CHECK_EVERY_MS).unref();
  }

  watch(dependency: Dependency, check: Watched['check']): void {
    if (this.watched.has(dependency)) return;
    this.watched.set(dependency, { check });
    this.up.set({ dependency }, 1);
  }

  /** The process is not ready without it. */
  require(dependency: Dependency): void {
    this.essential.add(dependency);
  }

  async report(): Promise<HealthReport> {
    const report: HealthReport = { isReady: true, checks: {}, problems: {} };
    await Promise.all([...this.watched].map(([dependency, watched]) => this.examine(dependency, watched)));
    for (const [dependency, { problem }] of this.watched) {
      report.checks[dependency] = problem === undefined;
      report.problems[dependency] = problem;
      if (problem !== undefined && this.essential.has(dependency)) report.isReady = false;
    }
    return report;
  }

  private async examine(dependency: Dependency, watched: Watched): Promise<void> {
    const checked = (watched.running ??= watched.check()).then(
      () => undefined,
      (error: unknown) => (error instanceof Error ? error.message : String(error)),
    );
    const silence = `It did not answer within ${CHECK_TIMEOUT_MS / 1000} seconds`;
    const problem = await Promise.race([checked, sleep(CHECK_TIMEOUT_MS, silence, { ref: false })]);
    watched.running = undefined;
    watched.problem = problem;
    this.up.set({ dependency }, Number(problem === undefined));
    if (!this.stopping.aborted) this.logChange(dependency, watched);
  }

  private logChange(dependency: Dependency, watched: Watched): void {
    if (watched.problem === undefined) {
      if (watched.isLogged) this.log.info({ dependency }, `The check of ${dependency} passes again`);
      watched.isLogged = watched.failingSince = undefined;
    } else if (Date.now() - (watched.failingSince ??= Date.now()) >= LOG_AFTER_MS && !watched.isLogged) {
      this.log.warn({ dependency, cause: watched.problem }, `The check of ${dependency} failed`);
      watched.isLogged = true;
    }
  }
}
