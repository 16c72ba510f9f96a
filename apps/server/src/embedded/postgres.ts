import { spawnSync, type SpawnOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { StartupError } from '@errata/service';
import { installPostgres, postgresAccount, type Account } from './postgres-install';
import type { ServerSpec, Surroundings } from './supervisor';

/** Above any process id that a kernel gives out. */
const IMPOSSIBLE_PID = 2 ** 30;
const SETTINGS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'timezone=UTC',
  'jit=off',
  'io_method=sync',
  'log_min_error_statement=panic',
  'log_error_verbosity=terse',
  'log_checkpoints=off',
];

export async function postgresSpec({ dataDir, progress }: Surroundings): Promise<ServerSpec> {
  const folder = path.join(dataDir, 'postgres');
  const pidFile = path.join(folder, 'postmaster.pid');
  const account = postgresAccount(folder);
  const install = installPostgres(dataDir, account);
  const passwordFile = path.join(dataDir, 'postgres-password');
  if (!fs.existsSync(folder)) {
    progress('Creating the database…');
    initialise(folder, passwordFile, install.bin, account);
  }
  const password = fs.readFileSync(passwordFile, 'utf8').trim();

  return {
    name: 'postgres',
    stopSignal: 'SIGINT',
    url: (port) => `postgres://errata:${password}@127.0.0.1:${port}/postgres`,
    cleanUp: install.cleanUp,
    async isReady(port) {
      const lines = (await fs.promises.readFile(pidFile, 'utf8').catch(() => '')).split('\n');
      return lines[3] === String(port) && lines[7]?.trim() === 'ready';
    },
    command(port) {
      disown(pidFile);
      const { here, options } = inside(folder, account);
      const args = ['-D', here, '-p', String(port), ...SETTINGS.flatMap((setting) => ['-c', setting])];
      return { file: path.join(install.bin, 'postgres'), args, options };
    },
  };
}

/**
 * The account that Postgres drops to cannot walk down to the data folder, whose parents are private to root. So the
 * process starts inside it, and names it by its working directory.
 */
function inside(
  folder: string,
  account: Account | undefined,
): { here: string; options: Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'> } {
  const here = account && process.platform === 'linux' ? '/proc/self/cwd' : folder;
  return { here, options: { cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...account } };
}

/** Made aside and renamed, so that an interrupted first start leaves no half-made database. */
function initialise(folder: string, passwordFile: string, bin: string, account: Account | undefined): void {
  const scratch = `${folder}-new`;
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 10 });
  fs.mkdirSync(scratch, { mode: 0o700 });
  fs.writeFileSync(passwordFile, randomBytes(24).toString('hex'), { mode: 0o600, flush: true });
  if (account) for (const entry of [scratch, passwordFile]) fs.chownSync(entry, account.uid, account.gid);

  const { here, options } = inside(scratch, account);
  const args = [`--pgdata=${here}`, '--username=errata', '--pwfile=/dev/stdin', '--auth=scram-sha-256'];
  const locale = ['--encoding=UTF8', '--locale-provider=builtin', '--builtin-locale=C.UTF-8', '--locale=C'];
  const input = fs.openSync(passwordFile, 'r');
  const result = spawnSync(path.join(bin, 'initdb'), [...args, ...locale], {
    ...options,
    stdio: [input, 'ignore', 'pipe'],
  });
  fs.closeSync(input);
  if (result.status !== 0) {
    throw new StartupError(
      `Could not create the database: ${String(result.error ?? result.stderr)
        .trim()
        .replaceAll('\n', ' ')}`,
    );
  }
  fs.renameSync(scratch, folder);
}

/**
 * Postgres honours a stale lock whose process id is a zombie's, or has been reused. Its owner is known to be dead, so
 * the id is overwritten. The file stays, because its other lines let Postgres check for surviving backends.
 */
function disown(pidFile: string): void {
  if (!fs.existsSync(pidFile)) return;
  const [, ...rest] = fs.readFileSync(pidFile, 'utf8').split('\n');
  fs.writeFileSync(pidFile, [IMPOSSIBLE_PID, ...rest].join('\n'));
}
