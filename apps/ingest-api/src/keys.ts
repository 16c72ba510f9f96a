import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import { credentialHash, withoutClientPrefix, type Database } from '@errata/db';
import type { LogSampling } from '@errata/model';
import { createScrubber, type Scrubber } from '@errata/scrub';
import { repeat, type ServiceContext } from '@errata/service';

/** How long a revoked key can outlive a lost hint. */
const REFRESH_MS = 5000;
/** Giving up refuses a key that may be valid, and SDKs do not resend. The least patient waits five seconds. */
const LOOKUP_TIMEOUT_MS = 4000;
const KEY_SHAPE = /^[\da-f]{32,64}$/;

export interface IngestKey {
  id: number;
  allowedOrigins: string[];
  errorsPerSecond: number | null;
  logsPerSecond: number | null;
  /** In epoch milliseconds. */
  expiresAt: number | null;
}

/** What the door needs to know about a project, and about the key that led to it. */
export interface IngestProject {
  id: number;
  organizationId: number;
  key: IngestKey;
  slug: string;
  errorsPerSecond: number;
  logsPerSecond: number;
  logSampling: LogSampling;
  hasSourceMaps: boolean;
  scrubber: Scrubber;
}

export interface KeyDirectory {
  find(key: string): Promise<IngestProject | undefined>;
}

/** Holds every key in memory, so that a Postgres outage goes unnoticed at the door. */
export async function startKeyDirectory(context: ServiceContext): Promise<KeyDirectory> {
  const db = await context.runtime.database({ essential: false });
  const scrubbers = new LRUCache<string, Scrubber>({ max: 10_000 });
  const recentMisses = new LRUCache<string, Promise<unknown>>({ max: 10_000, ttl: 5000 });
  let projects = new Map<string, IngestProject>();

  function index(rows: KeyRow[], into: typeof projects): typeof projects {
    for (const { publicKey, secretHash, fields, patterns, ...settings } of rows) {
      const rules = JSON.stringify([fields, patterns]);
      const scrubber = scrubbers.get(rules) ?? createScrubber({ fields, patterns });
      scrubbers.set(rules, scrubber);
      const project = { ...settings, scrubber };
      into.set(publicKey, project).set(secretHash, project);
    }
    return into;
  }

  async function refresh(): Promise<void> {
    projects = index(await readKeys(db), new Map());
  }

  /** A key may be used the instant that it is made, before the hint about it has arrived. */
  function lookUp(stored: string): Promise<unknown> {
    const found = readKeys(db, stored).then(
      (rows) => index(rows, projects),
      () => {},
    );
    const lookup = Promise.race([found, sleep(LOOKUP_TIMEOUT_MS, undefined, { ref: false })]);
    recentMisses.set(stored, lookup);
    return lookup;
  }

  await refresh();
  const bus = await context.runtime.bus();
  bus.listen('projects-changed', repeat(context, 'refresh the project keys', REFRESH_MS, refresh));

  return {
    async find(presented) {
      const key = withoutClientPrefix(presented);
      if (!KEY_SHAPE.test(key)) return undefined;
      const stored = key.length === 32 ? key : credentialHash(key);
      if (!projects.has(stored)) await (recentMisses.get(stored) ?? lookUp(stored));
      return projects.get(stored);
    },
  };
}

interface KeyRow extends Omit<IngestProject, 'scrubber'> {
  publicKey: string;
  secretHash: string;
  fields: string[];
  patterns: string[];
}

function readKeys(db: Database, only?: string): Promise<KeyRow[]> {
  return db.query<KeyRow>(
    `SELECT p.id, p.slug, public_key AS "publicKey", secret_hash AS "secretHash", p.errors_per_second AS "errorsPerSecond",
       p.logs_per_second AS "logsPerSecond", log_sampling AS "logSampling", organization_id AS "organizationId",
       json_build_object('id', k.id, 'allowedOrigins', allowed_origins, 'errorsPerSecond', k.errors_per_second,
         'logsPerSecond', k.logs_per_second, 'expiresAt', extract(epoch FROM expires_at) * 1000) AS key,
       maps_revision > 0 AS "hasSourceMaps", scrub_fields AS fields, scrub_patterns AS patterns
     FROM project_keys AS k JOIN projects AS p ON p.id = project_id
     WHERE $1::text IS NULL OR public_key = $1 OR secret_hash = $1`,
    [only],
  );
}
