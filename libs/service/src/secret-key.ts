import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Settings } from './settings';

export const SECRET_KEY_FILE = 'secret-key';

/** Kept outside the database, whose secrets it encrypts: ERRATA_SECRET_KEY, or else a file that is made on first use. */
export async function readSecretKey({ secretKey, dataDir }: Settings): Promise<string> {
  if (secretKey) return secretKey;
  const file = path.join(dataDir, SECRET_KEY_FILE);
  const read = async (): Promise<string> => (await fs.readFile(file, 'utf8')).trim();
  try {
    return await read();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
  const draft = `${file}.${randomBytes(8).toString('hex')}`;
  await fs.mkdir(dataDir, { recursive: true, mode: 0o700 });
  await fs.writeFile(draft, randomBytes(32).toString('hex'), { mode: 0o600, flush: true });
  // Linking fails if another process got there first, and then its key is the one.
  await fs.link(draft, file).catch(() => {});
  await fs.rm(draft);
  return read();
}
