import fs from 'node:fs';
import path from 'node:path';
import { StartupError } from '@errata/service';
import { isRunning, readProcessRecord, recordOf } from './embedded/system';

/** Claims the folder for this process, and gives the function that releases it. A dead owner's claim is void. */
export function lockDataFolder(dataDir: string): () => void {
  const lock = path.join(dataDir, 'errata.lock');
  const draft = `${lock}.${process.pid}`;
  try {
    fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    fs.writeFileSync(draft, JSON.stringify(recordOf(process.pid)));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new StartupError(`Cannot write to the data folder ${dataDir} (${code}); set ERRATA_DATA_DIR to another one.`);
  }

  try {
    // Linking fails if the name exists, and nobody can see the file half written.
    while (!tryLink(draft, lock)) {
      const owner = readProcessRecord(lock);
      if (owner && isRunning(owner)) {
        throw new StartupError(
          `The data folder ${dataDir} is in use by process ${owner.pid}; stop that, or set ERRATA_DATA_DIR to another folder.`,
        );
      }
      // Another starter may have replaced the stale lock while its owner was being looked for.
      if (readProcessRecord(lock)?.pid === owner?.pid) fs.rmSync(lock, { force: true });
    }
  } finally {
    fs.rmSync(draft);
  }
  return () => fs.rmSync(lock, { force: true });
}

function tryLink(from: string, to: string): boolean {
  try {
    fs.linkSync(from, to);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
