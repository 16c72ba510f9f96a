import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { Registry } from 'prom-client';
import { Archive } from '@errata/archive';
import { DiskBlobStore, S3BlobStore, S3Bucket, type BlobStore } from '@errata/blobs';
import { Bus } from '@errata/bus';
import { loadCapabilities, type Capabilities } from '@errata/capabilities';
import { Database, migrate } from '@errata/db';
import type { Settings } from './settings';
import { StartupError } from './startup-error';

const CONNECT_PATIENCE_MS = 30_000;

/** What a service's start function is given. */
export interface ServiceContext {
  runtime: Runtime;
  settings: Settings;
  log: Logger;
  http: FastifyInstance;
  /** The origin by which people and SDKs reach Errata. */
  publicUrl: string;
}

/** What the services of one process share. Each server is connected to when a service first asks for it. */
export class Runtime {
  readonly metrics = new Registry();
  /** `/readyz` fails if one of these does. */
  readonly readiness = new Map<string, () => unknown>();
  private readonly stops: (() => unknown)[] = [];
  private readonly opened: {
    database?: Promise<Database>;
    bus?: Promise<Bus>;
    redis?: Redis;
    archive?: Archive;
    capabilities?: Promise<Capabilities>;
  } = {};

  constructor(
    private readonly settings: Settings,
    private readonly log: Logger,
    /** Aborted when the process is asked to stop. */
    readonly stopping: AbortSignal,
  ) {}

  /** Connected and migrated. A service that can do its job while Postgres is away says so, and stays ready. */
  async database({ essential = true } = {}): Promise<Database> {
    const db = await (this.opened.database ??= this.openDatabase());
    if (essential) this.readiness.set('postgres', () => db.query('SELECT'));
    return db;
  }

  bus(): Promise<Bus> {
    return (this.opened.bus ??= this.openBus());
  }

  capabilities(): Promise<Capabilities> {
    return (this.opened.capabilities ??= loadCapabilities(this.settings.capabilities).catch((error: Error) => {
      throw new StartupError(`Cannot read the capabilities: ${error.message}.`);
    }));
  }

  blobs(): BlobStore {
    const bucket = this.s3();
    return bucket ? new S3BlobStore(bucket) : new DiskBlobStore(path.join(this.settings.dataDir, 'blobs'));
  }

  /** One for all services, since each would have a DuckDB with a memory limit of its own. */
  archive(): Archive {
    return (this.opened.archive ??= new Archive(this.settings.dataDir, this.s3()));
  }

  /** Nothing unless a bucket is configured. Keys under `blobs/` and `incoming/` belong to uploads. */
  s3(): S3Bucket | undefined {
    return this.settings.s3 && new S3Bucket(this.settings.s3);
  }

  /** Its commands fail at once while Redis is away, so that callers can do without it. */
  redis(): Redis {
    return (this.opened.redis ??= this.connectRedis({ enableOfflineQueue: false, maxRetriesPerRequest: 0 }));
  }

  /** A connection of its own, for a caller that blocks it. */
  connectRedis(options: { enableOfflineQueue: boolean; maxRetriesPerRequest: number | null }): Redis {
    const redis = new Redis(this.required('REDIS_URL', this.settings.redisUrl), {
      ...options,
      retryStrategy: () => 500,
    });
    let wasUp = true;
    redis.on('ready', () => (wasUp = true));
    redis.on('error', (error: Error) => {
      if (wasUp) this.log.warn({ cause: error.message }, 'Redis is unavailable');
      wasUp = false;
    });
    this.onStop(() => redis.disconnect());
    return redis;
  }

  /** Stops run in reverse order, so whatever started last, and may use the rest, stops first. */
  onStop(stop: () => unknown): void {
    this.stops.push(stop);
  }

  async stop(): Promise<void> {
    for (const stop of this.stops.splice(0).reverse()) {
      try {
        await stop();
      } catch (error) {
        this.log.error({ err: error }, 'Failed to stop cleanly');
      }
    }
  }

  private async openDatabase(): Promise<Database> {
    const db = new Database(
      this.required('DATABASE_URL', this.settings.databaseUrl),
      this.settings.databaseConnections,
    );
    this.onStop(() => db.close());
    await this.reach('Postgres at DATABASE_URL', () => db.query('SELECT'));
    for (const name of await migrate(db)) this.log.debug({ migration: name }, 'Migrated');
    return db;
  }

  private async openBus(): Promise<Bus> {
    const { natsUrl, maxStreamBytes, streamReplicas: replicas } = this.settings;
    const url = this.required('NATS_URL', natsUrl);
    const bus = await this.reach('NATS with JetStream at NATS_URL', () =>
      Bus.connect({ url, maxStreamBytes, replicas, log: this.log }),
    );
    this.onStop(() => bus.close());
    this.readiness.set('nats', () => bus.connected);
    return bus;
  }

  private required(name: string, url: string | undefined): string {
    if (url) return url;
    throw new StartupError(`${name} is not set; only the all-in-one server, with no service named, starts its own.`);
  }

  /** Servers that were started alongside this process may need a moment. */
  private async reach<Result>(what: string, connect: () => Promise<Result>): Promise<Result> {
    const deadline = Date.now() + CONNECT_PATIENCE_MS;
    for (let attempt = 0; ; attempt++) {
      try {
        return await connect();
      } catch (error) {
        const root = error instanceof Error && error.cause instanceof Error ? error.cause : error;
        const cause =
          root instanceof Error ? root.message || String((root as NodeJS.ErrnoException).code) : String(root);
        if (Date.now() > deadline) throw new StartupError(`Cannot use ${what}: ${cause}.`);
        if (attempt === 0) this.log.warn({ cause }, `Waiting up to ${CONNECT_PATIENCE_MS / 1000} s for ${what}`);
        await sleep(500, undefined, { signal: this.stopping });
      }
    }
  }
}
