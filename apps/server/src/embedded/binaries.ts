import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { StartupError } from '@errata/service';
import { PrivateApt } from './private-apt';

const run = promisify(execFile);
const SYSTEM_FOLDERS = ['/usr/sbin', '/usr/local/sbin', '/usr/local/bin', '/opt/homebrew/bin'];
const BINARIES = {
  'redis-server': { formula: 'redis', setting: 'REDIS_URL' },
  'nats-server': { formula: 'nats-server', setting: 'NATS_URL' },
};

type Name = keyof typeof BINARIES;
type Progress = (message: string) => void;

export interface Binary {
  file: string;
  env: NodeJS.ProcessEnv;
}

let obtaining: Promise<void> | undefined;

/** No npm package ships these, so they come from the system, or from its package manager. */
export async function findBinary(name: Name, progress: Progress): Promise<Binary> {
  const binary = locate(name) ?? (await (obtaining ??= obtainBinaries(progress)).then(() => locate(name)));
  if (binary) return binary;
  const { setting } = BINARIES[name];
  throw new StartupError(
    `Errata needs ${name}: install it with your package manager, or set ${setting} to a running one.`,
  );
}

/** Gets whichever are missing, as far as this system allows. */
export async function obtainBinaries(progress: Progress): Promise<void> {
  const missing = (Object.keys(BINARIES) as Name[]).filter((name) => !locate(name));
  if (missing.length === 0) return;
  try {
    if (onPath('apt-get')) {
      progress(`Downloading ${missing.join(' and ')} from your distribution into ${cacheFolder()}…`);
      await unpackDebianPackages(missing);
    } else if (onPath('brew')) {
      progress(`Installing ${missing.join(' and ')} with Homebrew…`);
      await run('brew', ['install', ...missing.map((name) => BINARIES[name].formula)]);
    }
  } catch (error) {
    progress(`That failed: ${String(error).trim().split('\n').at(-1)}`);
  }
}

/** The system's if it runs, which that of a half-installed package may not. */
function locate(name: Name): Binary | undefined {
  const file = onPath(name);
  const installed = file ? { file, env: process.env } : undefined;
  return runs(installed) ? installed : unpackedIn(path.join(cacheFolder(), name), name);
}

function unpackedIn(root: string, name: Name): Binary | undefined {
  const file = ['usr/bin', 'usr/sbin'].map((folder) => path.join(root, folder, name)).find(isExecutable);
  if (!file) return undefined;
  const libraries = ['usr/lib', 'lib'].map((folder) => path.join(root, folder)).filter(fs.existsSync);
  const searched = libraries.flatMap((folder) => [
    folder,
    ...fs.readdirSync(folder).map((entry) => path.join(folder, entry)),
  ]);
  const binary = { file, env: { ...process.env, LD_LIBRARY_PATH: searched.join(':') } };
  return runs(binary) ? binary : undefined;
}

function runs(binary: Binary | undefined): boolean {
  return binary !== undefined && spawnSync(binary.file, ['--version'], { env: binary.env }).status === 0;
}

async function unpackDebianPackages(names: Name[]): Promise<void> {
  fs.mkdirSync(cacheFolder(), { recursive: true });
  const scratch = fs.mkdtempSync(path.join(cacheFolder(), 'apt-'));
  try {
    const apt = await PrivateApt.open(scratch);
    for (const name of names) {
      const [root, home] = [path.join(scratch, name), path.join(cacheFolder(), name)];
      await apt.unpack(name, root, () => unpackedIn(root, name) !== undefined);
      if (!unpackedIn(home, name)) fs.rmSync(home, { recursive: true, force: true });
      // Renaming fails if another start got there first, which is just as good.
      await fs.promises.rename(root, home).catch(() => {});
    }
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function cacheFolder(): string {
  return path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'errata');
}

function onPath(name: string): string | undefined {
  const folders = [...(process.env.PATH?.split(path.delimiter) ?? []), ...SYSTEM_FOLDERS];
  return folders.map((folder) => path.resolve(folder, name)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
