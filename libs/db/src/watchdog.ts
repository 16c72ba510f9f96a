import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { DatabaseUnavailable } from './outage';

const TICK_MS = 1000;
/** A statement that has had no answer for this long is asked after, and again each time that this has passed. */
const QUIET_MS = 5000;
/** A process id is reused, and a standby has its own, but not together with the start time. */
export const SESSION_ID = "pid || ' ' || extract(epoch FROM backend_start)";

interface Watched {
  /** Absent until the server has answered the first statement. */
  session?: string;
  bytes: number;
  quietSince: number;
}

/**
 * After a failover, open connections often fall silent without closing, and a proxy in between keeps answering TCP's
 * keepalive. A fixed deadline cannot tell that from a long statement, so the server is asked over a new connection
 * whether it is really working on the statement.
 */
export class Watchdog {
  private readonly watched = new Map<pg.Client, Watched>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private isAsking = false;

  constructor(
    private readonly config: pg.ClientConfig,
    private readonly onSilence: (connections: number) => void,
  ) {}

  /** Gives the function that names the connection's session, once that is known. */
  watch(client: pg.Client): (session: string | undefined) => void {
    const entry: Watched = { bytes: 0, quietSince: Date.now() };
    this.watched.set(client, entry);
    client.once('end', () => this.watched.delete(client));
    return (session) => (entry.session = session);
  }

  /** Fails whatever the connections are doing. They leave the pool, and new ones take their place. */
  cut(clients: Iterable<pg.Client> = this.watched.keys()): void {
    for (const client of clients) socketOf(client).destroy(new DatabaseUnavailable('the connection was given up'));
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const quiet = this.findQuiet();
    if (quiet.length === 0 || this.isAsking) return;
    this.isAsking = true;
    // If no new connection works either, the server is away, and the old ones are as good as any.
    void this.askAfter(quiet)
      .catch(() => {})
      .finally(() => (this.isAsking = false));
  }

  private findQuiet(): pg.Client[] {
    const now = Date.now();
    for (const [client, entry] of this.watched) {
      const socket = socketOf(client);
      const bytes = socket.bytesRead + socket.bytesWritten;
      // A paused socket waits for its reader, not for the server.
      if (bytes !== entry.bytes || isIdle(client) || socket.isPaused()) entry.quietSince = now;
      entry.bytes = bytes;
    }
    return [...this.watched].flatMap(([client, { quietSince }]) => (now - quietSince >= QUIET_MS ? [client] : []));
  }

  private async askAfter(quiet: pg.Client[]): Promise<void> {
    const probe = new pg.Client({ ...this.config, query_timeout: QUIET_MS }).on('error', () => {});
    try {
      await probe.connect();
      const suspects = await this.withoutWorking(probe, quiet);
      if (suspects.length === 0) return;
      // An answer may have been on its way.
      await sleep(TICK_MS);
      const stillQuiet = new Set(this.findQuiet());
      const silent = (await this.withoutWorking(probe, suspects)).filter((client) => stillQuiet.has(client));
      if (silent.length > 0) await this.replace(probe, silent);
    } finally {
      socketOf(probe).destroy();
    }
  }

  private async withoutWorking(probe: pg.Client, clients: pg.Client[]): Promise<pg.Client[]> {
    const { rows } = await probe.query<{ session: string }>(
      `SELECT ${SESSION_ID} AS session FROM pg_stat_activity
       WHERE state IN ('active', 'disabled') AND wait_event_type IS DISTINCT FROM 'Client'`,
    );
    const working = new Set(rows.map(({ session }) => session));
    return clients.filter((client) => {
      const entry = this.watched.get(client);
      if (!entry || !working.has(entry.session ?? '')) return entry !== undefined;
      entry.quietSince = Date.now();
      return false;
    });
  }

  /** Idle connections have most likely gone the same way, and each would cost another wait. */
  private async replace(probe: pg.Client, silent: pg.Client[]): Promise<void> {
    const lost = [...silent, ...[...this.watched.keys()].filter(isIdle)];
    const sessions = lost.map((client) => this.watched.get(client)?.session);
    this.cut(lost);
    this.onSilence(silent.length);
    // If it is still the same server, their sessions hold locks.
    await probe.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${SESSION_ID} = ANY($1)`, [
      sessions,
    ]);
  }
}

function socketOf(client: pg.Client): Socket {
  return client.connection.stream as Socket;
}

function isIdle(client: pg.Client): boolean {
  return 'readyForQuery' in client && client.readyForQuery === true;
}
