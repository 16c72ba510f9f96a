import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { StartupError } from '@errata/service';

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
  if (!locate(name)) await (obtaining ??= obtainBinaries(progress));
  const binary = locate(name);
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

function locate(name: Name): Binary | undefined {
  const installed = onPath(name);
  if (installed) return { file: installed, env: process.env };
  const root = path.join(cacheFolder(), name);
  const file = ['usr/bin', 'usr/sbin'].map((folder) => path.join(root, folder, name)).find(isExecutable);
  if (!file) return undefined;
  const libraries = ['usr/lib', 'lib'].map((folder) => path.join(root, folder)).filter(fs.existsSync);
  const searched = libraries.flatMap((folder) => [
    folder,
    ...fs.readdirSync(folder).map((entry) => path.join(folder, entry)),
  ]);
  return { file, env: { ...process.env, LD_LIBRARY_PATH: searched.join(':') } };
}

/** With package lists and a cache of its own, apt needs no root and changes nothing on the system. */
async function unpackDebianPackages(names: Name[]): Promise<void> {
  fs.mkdirSync(cacheFolder(), { recursive: true });
  const scratch = fs.mkdtempSync(path.join(cacheFolder(), 'apt-'));
  const apt = (...args: string[]): Promise<unknown> => {
    const options = [
      `Dir::State::Lists=${scratch}/lists`,
      `Dir::Cache=${scratch}`,
      'Debug::NoLocking=1',
      'APT::Sandbox::User=root',
    ];
    return run('apt-get', ['-qq', ...options.flatMap((option) => ['-o', option]), ...args]);
  };
  try {
    fs.mkdirSync(`${scratch}/lists/partial`, { recursive: true });
    // One broken third-party repository fails the update, though the lists that matter did arrive.
    await apt('update').catch(() => {});
    for (const name of names) {
      const [archives, root] = [`${scratch}/${name}-archives`, `${scratch}/${name}`];
      fs.mkdirSync(`${archives}/partial`, { recursive: true });
      // This also fetches the libraries that the package needs and the system lacks.
      await apt(
        '-o',
        `Dir::Cache::Archives=${archives}`,
        'install',
        '--download-only',
        '--reinstall',
        '--no-install-recommends',
        name,
      );
      for (const archive of fs.readdirSync(archives).filter((file) => file.endsWith('.deb'))) {
        await run('dpkg', ['-x', path.join(archives, archive), root]);
      }
      // Renaming fails if another start got there first, which is just as good.
      await fs.promises.rename(root, path.join(cacheFolder(), name)).catch(() => {});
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
