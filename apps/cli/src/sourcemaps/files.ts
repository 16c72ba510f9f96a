import fs from 'node:fs/promises';
import path from 'node:path';

const SKIPPED_FOLDERS = ['node_modules', '.git'];

export function isScript(file: string): boolean {
  return /\.(?:[cm]?js|(?:js)?bundle)$/i.test(file);
}

/** Style sheets and type declarations have maps too, but no stack ever names them. */
export function isScriptMap(file: string): boolean {
  return /\.map$/i.test(file) && !/\.(?:css|d\.[cm]?ts)\.map$/i.test(file);
}

export async function isFolder(given: string): Promise<boolean> {
  const stats = await fs.stat(given).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new Error(`${given} does not exist.`) : error;
  });
  return stats.isDirectory();
}

export async function isFile(file: string): Promise<boolean> {
  return (await fs.stat(file).catch(() => undefined))?.isFile() ?? false;
}

/** In a fixed order. Links to folders are not followed, since they can form loops. */
export async function filesUnder(folder: string): Promise<string[]> {
  const files: string[][] = [];
  for (const entry of await fs.readdir(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory() && !SKIPPED_FOLDERS.includes(entry.name)) files.push(await filesUnder(file));
    else if (await isFile(file)) files.push([file]);
  }
  return files.flat().sort();
}

/** UTF-8, unless a byte-order mark says otherwise. */
export function decodeText(content: Buffer): string {
  const mark = content.subarray(0, 2).toString('hex');
  return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8').decode(content);
}
