import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { installFromCondaForge } from './programs';
import { temporaryFolder, type Env } from './server-process';
import { until } from './until';

/** A real S3-compatible server that checks signatures: `rclone serve s3`, with one empty bucket. */
export async function startS3(): Promise<{ env: Env; stop: () => Promise<void> }> {
  const folder = temporaryFolder();
  fs.mkdirSync(path.join(folder, 'buckets/errata'), { recursive: true });
  const [keyId, secret] = ['errata', randomBytes(20).toString('hex')];
  const listen = ['--addr', '127.0.0.1:0', '--auth-key', `${keyId},${secret}`];
  const isolate = ['--config', '', '--cache-dir', path.join(folder, 'cache')];
  const rclone = await installFromCondaForge('rclone', '1.73.3');
  const server = spawn(rclone, ['serve', 's3', path.join(folder, 'buckets'), ...listen, ...isolate], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(server, 'close');
  let output = '';
  server.stderr.on('data', (chunk) => (output += String(chunk)));
  const url = await until('the S3 server to listen', () => {
    if (server.exitCode !== null) throw new Error(`The S3 server exited:\n${output}`);
    return /(http:\/\/127\.0\.0\.1:\d+)\//.exec(output)?.[1];
  });

  return {
    env: { ERRATA_S3_URL: `${url}/errata`, ERRATA_S3_ACCESS_KEY_ID: keyId, ERRATA_S3_SECRET_ACCESS_KEY: secret },
    async stop() {
      server.kill('SIGKILL');
      await exited;
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
