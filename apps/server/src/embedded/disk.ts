import fs from 'node:fs';
import type { Logger } from 'pino';
import { StartupError } from '@errata/service';

const MiB = 2 ** 20;
/** With less, a server that starts could damage its files. */
const LEAST_BYTES = 2 * MiB;
/** With less, Postgres cannot begin another 16 MiB of its log. */
const LOW_BYTES = 20 * MiB;
const WATCH_MS = 1000;

export function hasNoRoom(dataDir: string): boolean {
  return freeBytes(dataDir) < LEAST_BYTES;
}

export function isOutOfSpace(failure: unknown): boolean {
  return /ENOSPC|EDQUOT|no space left|quota exceeded/i.test(String(failure));
}

/** A program that meets a full disk often cannot say so, or has removed what it wrote and so left some room. */
export function isDiskToBlame(dataDir: string, failure: unknown): boolean {
  return isOutOfSpace(failure) || freeBytes(dataDir) < LOW_BYTES;
}

export function fullDiskError(dataDir: string): StartupError {
  return new StartupError(
    `The disk that holds the data folder ${dataDir} is full; free some space, or set ERRATA_DATA_DIR to a folder on another disk.`,
  );
}

/** Says when the disk fills and when it has room again. Gives the function that ends the watch. */
export function watchDisk(dataDir: string, log: Logger): () => void {
  let wasLow = false;
  const timer = setInterval(() => {
    const free = freeBytes(dataDir);
    // Twice as much ends it, so that one file coming and going does not fill the log.
    const isLow = free < (wasLow ? 2 * LOW_BYTES : LOW_BYTES);
    const details = { dataDir, freeMiB: Math.floor(free / MiB) };
    if (isLow && !wasLow) log.error(details, 'The disk that holds the data folder is full; free some space');
    if (!isLow && wasLow) log.info(details, 'The disk that holds the data folder has room again');
    wasLow = isLow;
  }, WATCH_MS).unref();
  return () => clearInterval(timer);
}

function freeBytes(folder: string): number {
  try {
    const { blocks, bavail, bsize, files, ffree } = fs.statfsSync(folder);
    // Some file systems give no size, or no number of files.
    return files > 0 && ffree === 0 ? 0 : blocks > 0 ? bavail * bsize : Infinity;
  } catch {
    return Infinity;
  }
}
