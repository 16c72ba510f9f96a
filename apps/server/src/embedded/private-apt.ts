import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);
const HOOKS = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success', 'Post-Invoke-Stats'];

/**
 * Uses the system's sources, keys and proxy, and nothing of its state: not its locks, its lists or what dpkg has
 * installed. So it needs no root, changes nothing, and works while the system's packages are busy or broken.
 */
export class PrivateApt {
  private constructor(private readonly scratch: string) {}

  static async open(scratch: string): Promise<PrivateApt> {
    fs.mkdirSync(path.join(scratch, 'lists/partial'), { recursive: true });
    fs.writeFileSync(path.join(scratch, 'status'), '');
    fs.writeFileSync(path.join(scratch, 'apt.conf'), HOOKS.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
    const apt = new PrivateApt(scratch);
    // One broken third-party repository fails the update, though the lists that matter did arrive.
    await apt.get(['update']).catch((error: unknown) => {
      if (!fs.readdirSync(path.join(scratch, 'lists')).some((file) => file.includes('Packages'))) throw error;
    });
    return apt;
  }

  /** Unpacks a package, then what it depends on, level by level, until its program runs. */
  async unpack(name: string, root: string, isRunnable: () => boolean): Promise<void> {
    // The C library must be the system's own, to match its loader.
    const seen = new Set([name, 'libc6']);
    const [family = name] = name.split('-');
    for (let level = [name]; !isRunnable();) {
      if (level.length === 0) throw new Error(`The ${name} of this distribution does not run here`);
      const dependencies = new Set(await this.unpackAll(level, root));
      level = [...dependencies].filter((one) => !seen.has(one) && (one.startsWith('lib') || one.startsWith(family)));
      for (const one of level) seen.add(one);
    }
  }

  /** Gives what they depend on. */
  private async unpackAll(packages: string[], root: string): Promise<string[]> {
    const folder = fs.mkdtempSync(path.join(this.scratch, 'archives-'));
    await this.get(['download', ...packages], folder);
    const dependencies: string[] = [];
    for (const archive of fs.readdirSync(folder).map((file) => path.join(folder, file))) {
      await run('dpkg-deb', ['--extract', archive, root]);
      const { stdout } = await run('dpkg-deb', ['--field', archive, 'Depends']);
      dependencies.push(...stdout.split(',').flatMap((clause) => /[\w.+-]+/.exec(clause) ?? []));
    }
    return dependencies;
  }

  private async get(args: string[], cwd = this.scratch): Promise<void> {
    const options = [
      `Dir::State::Lists=${this.scratch}/lists`,
      `Dir::State::status=${this.scratch}/status`,
      `Dir::State::extended_states=${this.scratch}/extended_states`,
      `Dir::Cache=${this.scratch}`,
      // Some systems turn it off, and then each call reads all the lists again.
      'Dir::Cache::pkgcache=pkgcache.bin',
      'Debug::NoLocking=1',
      'APT::Sandbox::User=root',
    ];
    const config = ['-c', path.join(this.scratch, 'apt.conf'), ...options.flatMap((option) => ['-o', option])];
    await run('apt-get', ['-qq', ...config, ...args], { cwd });
  }
}
