import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import type { S3Bucket } from '@errata/blobs';
import { applyMigrations, Database, dumpDatabase, loadDatabase, lock, LOCKS, migrationNames } from '@errata/db';
import type { DumpContents } from '@errata/db';
import { SECRET_KEY_FILE, StartupError, type Runtime, type Settings } from '@errata/service';

const FORMAT = 1;
const MANIFEST = 'backup.json';
/** What the database refers to, in the data folder and in the bucket alike. */
const STORES = ['blobs', 'logs'];
const LOOSE_FILES = ['first-run.json', SECRET_KEY_FILE];

interface Manifest extends DumpContents {
  format: number;
  createdAt: string;
}

export async function backUp(folder: string, runtime: Runtime, settings: Settings): Promise<void> {
  if ((await fs.readdir(folder).catch(() => [])).length > 0) throw new StartupError(`${folder} is not empty.`);
  await fs.mkdir(path.join(folder, 'tables'), { recursive: true, mode: 0o700 });
  const db = unmigrated(runtime, settings);

  const contents = await db.transaction(async (pause) => {
    // Files are only added meanwhile, so those copied after the dump include every one that it names.
    await lock(pause, LOCKS.removals);
    const dumped = await db.transaction(async (tx) => {
      await tx.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
      return dumpDatabase(tx, (table, rows) =>
        pipeline(rows, createGzip({ level: 1 }), createWriteStream(tableFile(folder, table), { flush: true })),
      );
    });
    await copyFiles(settings.dataDir, path.join(folder, 'data'));
    await download(runtime.s3(), path.join(folder, 'bucket'));
    return dumped;
  });
  // Last, so that an interrupted backup cannot be taken for a whole one.
  const manifest: Manifest = { format: FORMAT, createdAt: new Date().toISOString(), ...contents };
  await fs.writeFile(path.join(folder, MANIFEST), JSON.stringify(manifest, null, 2), { flush: true });
  console.log(`Backed up ${contents.tables.length} tables and their files to ${folder}.`);
}

/** The database fills in one transaction, after the files, so an interrupted restore can simply be run again. */
export async function restore(folder: string, runtime: Runtime, settings: Settings): Promise<void> {
  const manifest = await readManifest(folder);
  await unmigrated(runtime, settings).transaction(async (tx) => {
    await lock(tx, LOCKS.migrations);
    const { rowCount } = await tx.query("SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL");
    if (rowCount) throw new StartupError('Errata has already used this database; restore into an empty one.');
    await upload(path.join(folder, 'bucket'), runtime.s3());
    await copyFiles(path.join(folder, 'data'), settings.dataDir);
    await applyMigrations(tx, manifest.migrations);
    await loadDatabase(tx, manifest, (table, rows) =>
      pipeline(createReadStream(tableFile(folder, table)), createGunzip(), rows).catch((error: Error) => {
        throw new StartupError(`Could not restore ${tableFile(folder, table)}: ${error.message}.`);
      }),
    );
  });
  console.log(`Restored the backup of ${manifest.createdAt}.`);
}

async function readManifest(folder: string): Promise<Manifest> {
  const text = await fs.readFile(path.join(folder, MANIFEST), 'utf8').catch(() => undefined);
  if (!text) throw new StartupError(`${folder} has no ${MANIFEST}, so it is not a finished backup.`);
  const manifest = JSON.parse(text) as Manifest;
  const known = await migrationNames();
  if (manifest.format === FORMAT && manifest.migrations.every((name) => known.includes(name))) return manifest;
  throw new StartupError('A newer release made this backup; restore it with that release or a later one.');
}

/** A backup is of the database as it is, and a restore needs it untouched. */
function unmigrated(runtime: Runtime, { databaseUrl = '' }: Settings): Database {
  const db = new Database(databaseUrl);
  runtime.onStop(() => db.close());
  return db;
}

function tableFile(folder: string, table: string): string {
  return path.join(folder, 'tables', `${table}.gz`);
}

async function copyFiles(from: string, to: string): Promise<void> {
  const stored = await Promise.all(STORES.map((store) => filesUnder(from, store)));
  for (const name of [...stored.flat(), ...LOOSE_FILES]) {
    await fs.mkdir(path.dirname(path.join(to, name)), { recursive: true, mode: 0o700 });
    await fs.copyFile(path.join(from, name), path.join(to, name)).catch((error: unknown) => {
      // A draft that was being written has gone, and nothing refers to it.
      if (existsSync(path.join(from, name))) throw error;
    });
  }
}

async function download(bucket: S3Bucket | undefined, to: string): Promise<void> {
  for (const store of STORES) {
    for (const { key } of (await bucket?.list(`${store}/`)) ?? []) {
      if (key.endsWith('/') || key.split('/').includes('..')) continue;
      await fs.mkdir(path.dirname(path.join(to, key)), { recursive: true, mode: 0o700 });
      await bucket?.getFile(key, path.join(to, key));
    }
  }
}

async function upload(from: string, bucket: S3Bucket | undefined): Promise<void> {
  for (const key of await filesUnder(from, '.')) {
    if (!bucket) throw new StartupError('This backup has files that belong in S3; set ERRATA_S3_URL and its keys.');
    await bucket.putFile(key, path.join(from, key));
  }
}

/** Relative to `root`. */
async function filesUnder(root: string, folder: string): Promise<string[]> {
  if (!existsSync(path.join(root, folder))) return [];
  const entries = await fs.readdir(path.join(root, folder), { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(root, path.join(entry.parentPath, entry.name)));
}
