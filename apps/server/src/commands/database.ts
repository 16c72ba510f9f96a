import fs from 'node:fs';
import path from 'node:path';
import { pino } from 'pino';
import { readSettings, Runtime, StartupError, type Settings } from '@errata/service';
import { lockDataFolder } from '../data-folder';
import { startEmbeddedServers } from '../embedded/servers';
import { runningUrl } from '../embedded/supervisor';

/** Runs a command on the database: the one at DATABASE_URL, that of a running server, or the data folder's own. */
export async function runOnDatabase(
  command: (runtime: Runtime, settings: Settings) => Promise<void>,
  { mayCreate = false } = {},
): Promise<void> {
  const settings = readSettings(process.env);
  const { dataDir } = settings;
  const log = pino({ level: 'warn' }, process.stderr);
  const runtime = new Runtime(settings, log, new AbortController().signal);
  try {
    settings.databaseUrl ??= runningUrl(dataDir, 'postgres');
    if (!settings.databaseUrl) {
      if (!mayCreate && !fs.existsSync(path.join(dataDir, 'postgres'))) {
        throw new StartupError(`There is no database in ${dataDir}; set ERRATA_DATA_DIR or DATABASE_URL.`);
      }
      runtime.onStop(lockDataFolder(dataDir));
      const embedded = await startEmbeddedServers({ dataDir, wanted: ['databaseUrl'], log, progress: console.error });
      runtime.onStop(embedded.stop);
      settings.databaseUrl = embedded.urls.databaseUrl;
    }
    await command(runtime, settings);
  } finally {
    await runtime.stop();
  }
}
