import fs from 'node:fs/promises';
import { Redis } from 'ioredis';
import { S3Bucket } from '@errata/blobs';
import { inspectBus, type StreamState } from '@errata/bus';
import { Database, pendingMigrations } from '@errata/db';
import { openMailTransport, readSettings, type Settings } from '@errata/service';
import { runningUrl } from '../embedded/supervisor';

const GiB = 2 ** 30;
const TIMEOUT_MS = 5000;
const STALE_SECONDS = 60;

type Finding = [verdict: 'ok' | 'warning' | 'FAILED', sentence: string];
type Findings = AsyncGenerator<Finding, void, void>;
type Check = (settings: Settings) => Findings;

const CHECKS: Record<string, Check> = {
  Settings: checkSettings,
  Postgres: checkPostgres,
  Redis: checkRedis,
  NATS: checkNats,
  Files: checkFiles,
  Mail: checkMail,
};

/** Changes nothing. Exits with 1 if something has failed. */
export async function doctor(): Promise<void> {
  const settings = readSettings(process.env);
  settings.databaseUrl ??= runningUrl(settings.dataDir, 'postgres');
  settings.redisUrl ??= runningUrl(settings.dataDir, 'redis');
  settings.natsUrl ??= runningUrl(settings.dataDir, 'nats');

  for (const [subject, check] of Object.entries(CHECKS)) {
    const report = ([verdict, sentence]: Finding): void => {
      console.log(`${verdict.padEnd(9)}${subject.padEnd(10)}${sentence}`);
      if (verdict === 'FAILED') process.exitCode = 1;
    };
    try {
      for await (const finding of check(settings)) report(finding);
    } catch (error) {
      report(['FAILED', error instanceof Error ? error.message : String(error)]);
    }
  }
}

function required(name: string, url: string | undefined): string {
  if (url) return url;
  throw new Error(`${name} is not set, and no Errata is running on this data folder.`);
}

async function* checkSettings({ host, publicUrl }: Settings): Findings {
  yield ['ok', 'Every setting is valid.'];
  if (['127.0.0.1', '::1', 'localhost'].includes(host)) return;
  if (!publicUrl)
    yield ['warning', 'ERRATA_PUBLIC_URL is not set, so DSNs and links will name this machine as it sees itself.'];
  else if (publicUrl.startsWith('http:'))
    yield ['warning', 'ERRATA_PUBLIC_URL is not https, so passwords travel in the clear.'];
}

async function* checkPostgres({ databaseUrl }: Settings): Findings {
  const db = new Database(required('DATABASE_URL', databaseUrl));
  try {
    const read = async (sql: string): Promise<string> => String((await db.query(`SELECT (${sql}) AS value`))[0]?.value);
    const version = await read("current_setting('server_version')");
    yield parseInt(version) >= 15
      ? ['ok', `Version ${version}.`]
      : ['FAILED', `Version ${version}; Errata needs 15 or later.`];
    for (const name of ['fsync', 'synchronous_commit']) {
      if ((await read(`current_setting('${name}')`)) === 'off')
        yield ['FAILED', `${name} is off, so a crash can lose stored data.`];
    }
    if ((await read("lower('É')")) !== 'é')
      yield ['warning', 'Its locale is C, so searches ignore case only for ASCII letters.'];
    const pending = await db.transaction(pendingMigrations);
    if (pending.length > 0) return yield ['warning', `The next start will migrate it: ${pending.join(', ')}.`];

    const parked = await read('SELECT count(*) FROM parked_items');
    if (parked !== '0') yield ['warning', `Items that kept failing and were parked: ${parked}.`];
    const failed = await read(
      "SELECT count(*) FROM deliveries WHERE status = 'failed' AND finished_at > now() - interval '1 day'",
    );
    if (failed !== '0') yield ['warning', `Alerts that could not be delivered in the last day: ${failed}.`];
  } finally {
    await db.close();
  }
}

async function* checkRedis({ redisUrl }: Settings): Findings {
  const options = {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
  };
  const redis = new Redis(required('REDIS_URL', redisUrl), options);
  let cause: Error | undefined;
  redis.on('error', (error: Error) => (cause ??= error));
  try {
    await redis.connect().catch((error: Error) => Promise.reject(cause ?? error));
    // Hosted servers often refuse CONFIG GET, but not INFO.
    const info = await redis.info();
    const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
    yield ['ok', `Version ${field('redis_version')}.`];
    if (field('maxmemory_policy') !== 'noeviction')
      yield ['FAILED', 'maxmemory-policy must be noeviction, or jobs can be corrupted.'];
    if (field('aof_enabled') !== '1')
      yield ['warning', 'appendonly is off, so a restart delays jobs until they are rebuilt.'];
  } finally {
    redis.disconnect();
  }
}

async function* checkNats({ natsUrl }: Settings): Findings {
  const { version, streams } = await inspectBus(required('NATS_URL', natsUrl));
  if (/^2\.10\.2[0-2]\b/.test(version))
    yield ['FAILED', `Version ${version} can lose whole streams in a crash; upgrade it.`];
  else if (/^2\.9\./.test(version))
    yield ['warning', `Version ${version} cannot sync each message, so a power cut can lose the backlog.`];
  else
    yield [
      'ok',
      `Version ${version}. To outlast a power cut it needs sync_interval: always, which a client cannot see.`,
    ];
  yield* streams.map(judgeStream);
}

function judgeStream({ name, messages, fullness, oldestSeconds }: StreamState): Finding {
  if (messages === 0) return ['ok', `${name} is empty.`];
  const state = `${name} is ${Math.round(fullness * 100)}% full; its oldest of ${messages} batches is ${oldestSeconds} s old.`;
  if (fullness > 0.9) return ['FAILED', `${state} When it is full, new data is refused.`];
  return oldestSeconds > STALE_SECONDS
    ? ['warning', `${state} Its service is down or needs more replicas.`]
    : ['ok', state];
}

async function* checkFiles({ dataDir, s3 }: Settings): Findings {
  await fs.access(dataDir, fs.constants.W_OK);
  const { bavail, bsize } = await fs.statfs(dataDir);
  const free = (bavail * bsize) / GiB;
  yield [free < 1 ? 'FAILED' : free < 5 ? 'warning' : 'ok', `${dataDir} has ${free.toFixed(1)} GiB free.`];
  if (!s3) return;
  await new S3Bucket(s3).list('doctor/');
  yield ['ok', 'The S3 bucket answers.'];
}

async function* checkMail(settings: Settings): Findings {
  const transport = await openMailTransport(settings);
  if (!transport) return yield ['warning', 'SMTP_URL is not set, so no mail is sent.'];
  await transport.verify();
  yield ['ok', 'The server answers.'];
}
