import fs from 'node:fs/promises';
import path from 'node:path';
import { filesUnder, isFile, isFolder, isScript, isScriptMap } from './files';
import { inlineMapOf, mapFileOf, readScript } from './script';

export interface FoundMap {
  /** The map's, or the script's if the map is inline. */
  file: string;
  /** What the server compares with a frame's path. */
  name: string;
  /** The script's, which is what its events will carry. */
  debugId?: string;
  /** Put off until its turn, so that a large build is never in memory at once. */
  read: () => Promise<Buffer>;
}

/** Names are relative to the folder that was given or, for files given singly, to the folder that holds them all. */
export async function collectMaps(paths: string[], urlPrefix: string): Promise<FoundMap[]> {
  const roots = new Map<string, string>();
  const singles: string[] = [];
  for (const given of paths.map((name) => path.normalize(name))) {
    if (!(await isFolder(given))) singles.push(given);
    else for (const file of await filesUnder(given)) if (isScript(file) || isScriptMap(file)) roots.set(file, given);
  }
  const sharedRoot = commonFolder(singles);
  for (const file of singles) if (!roots.has(file)) roots.set(file, sharedRoot);

  const nameOf = (file: string, root: string): string =>
    `${urlPrefix.replace(/\/$/, '')}/${path.relative(root, file).split(path.sep).join('/')}`;
  const found: FoundMap[] = [];
  for (const [file, root] of roots) {
    const map = isScript(file) && (await mapOfScript(file));
    if (map) found.push({ ...map, name: nameOf(file, root) });
  }
  const claimed = new Set(found.map(({ file }) => file));
  for (const [file, root] of roots) {
    if (isScript(file) || claimed.has(file)) continue;
    const script = file.replace(/\.map$/i, '');
    const debugId = isScript(script) && (await isFile(script)) ? (await mapOfScript(script))?.debugId : undefined;
    found.push({ file, name: nameOf(script, root), debugId, read: () => fs.readFile(file) });
  }
  return found;
}

async function mapOfScript(file: string): Promise<Omit<FoundMap, 'name'> | undefined> {
  const script = await readScript(file);
  // A match keeps the whole text that it was cut from alive, unless it is copied.
  const debugId = structuredClone(script.idInSnippet ?? script.idInComment);
  if (inlineMapOf(script)) return { file, debugId, read: () => readInlineMap(file) };
  const mapFile = await mapFileOf(script);
  return mapFile === undefined ? undefined : { file: mapFile, debugId, read: () => fs.readFile(mapFile) };
}

async function readInlineMap(file: string): Promise<Buffer> {
  return inlineMapOf(await readScript(file)) ?? Buffer.alloc(0);
}

function commonFolder(files: string[]): string {
  const holdsAll = (folder: string): boolean =>
    files.every((file) => path.relative(folder, file).split(path.sep)[0] !== '..');
  let folder = path.resolve(files[0] ?? '', '..');
  while (!holdsAll(folder)) folder = path.dirname(folder);
  return folder;
}
