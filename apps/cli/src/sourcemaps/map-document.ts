import fs from 'node:fs/promises';
import path from 'node:path';
import { decodeText } from './files';

/** The fields that the commands read or change. The server checks the rest when it uses the map. */
export interface MapDocument {
  mappings?: string;
  sections?: { offset: { line: number }; map: MapDocument }[];
  sourceRoot?: string;
  sources?: (string | null)[];
  sourcesContent?: (string | null)[];
  debugId?: string;
  debug_id?: string;
}

const SOURCE_FILE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|coffee)$/i;

export function parseMap(content: Buffer): MapDocument {
  let map: MapDocument | null;
  try {
    map = JSON.parse(decodeText(content).replace(/^\)\]\}'[^\n{]*/, '')) as MapDocument | null;
  } catch {
    throw new Error('The source map is not JSON.');
  }
  if (typeof map?.mappings === 'string' || Array.isArray(map?.sections)) return map;
  throw new Error('It is not a source map: it has neither "mappings" nor "sections".');
}

/** Makes the map fit its script once a line has been put before `line`, which counts from 0. */
export function insertLine(map: MapDocument, line: number): void {
  for (const section of map.sections ?? []) {
    if (section.offset.line >= line) section.offset.line++;
    else insertLine(section.map, line - section.offset.line);
  }
  // Each line's columns start afresh, so an empty line disturbs none of the numbers after it.
  map.mappings = map.mappings?.split(';').toSpliced(line, 0, '').join(';');
}

/** Adds the sources that the map only names, since function names and context come from them. True if any were. */
export async function embedSources(map: MapDocument, folder: string): Promise<boolean> {
  let isChanged = false;
  for (const section of map.sections ?? []) isChanged = (await embedSources(section.map, folder)) || isChanged;
  const { sources = [], sourceRoot, sourcesContent } = map;
  const contents = sources.map((_, index) => sourcesContent?.[index] ?? null);
  for (const [index, source] of sources.entries()) {
    // Only code, so that a map from elsewhere cannot have a key or a password file uploaded.
    if (contents[index] !== null || !source || !SOURCE_FILE.test(source)) continue;
    const content = await fs.readFile(path.resolve(folder, sourceRoot ?? '', source)).catch(() => undefined);
    if (!content) continue;
    contents[index] = decodeText(content);
    map.sourcesContent = contents;
    isChanged = true;
  }
  return isChanged;
}
