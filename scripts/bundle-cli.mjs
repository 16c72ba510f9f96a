// Builds the `errata` command as a package of one file, in dist/cli or the folder given.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import root from '../package.json' with { type: 'json' };

const folder = process.argv[2] ?? 'dist/cli';
const { version, license, engines } = root;
const manifest = {
  name: 'errata-cli',
  version,
  description: 'The command line of Errata',
  license,
  private: true,
  type: 'module',
  engines,
  bin: { errata: 'errata.js' },
};

await build({
  entryPoints: { errata: 'apps/cli/src/main.ts' },
  outdir: folder,
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  banner: { js: '#!/usr/bin/env node' },
  define: { ERRATA_VERSION: JSON.stringify(version) },
  logLevel: 'warning',
});
fs.chmodSync(path.join(folder, 'errata.js'), 0o755);
fs.writeFileSync(path.join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
fs.copyFileSync('LICENSE', path.join(folder, 'LICENSE'));
