import { LIMITS, wellFormed } from '@errata/model';
import type { StoredBlob } from '../maps/blobs';
import { MAX_PATH_LENGTH, type NewMap } from '../maps/record';
import type { Zip } from './zip';
import { BUNDLE_LIMITS, InvalidBundle } from './limits';
import { readManifest, resolveUrl, type BundleFile } from './manifest';

const SCRIPT = /\.(?:[cm]?js|(?:js)?bundle)(?:$|\?)/;
const MAP_COMMENT = /[#@] sourceMappingURL=/;
const INLINE_MAP = /^data:[^,]*;base64,/;

type Store = (content: Buffer) => Promise<StoredBlob>;

/** Stores a bundle's maps, each under the name of the script that it describes. A bad file costs only itself. */
export async function extractMaps(zip: Zip, store: Store): Promise<{ maps: NewMap[]; problems: string[] }> {
  const files = readManifest(await zip.read('manifest.json', BUNDLE_LIMITS.manifestBytes));
  const maps: NewMap[] = [];
  const problems: string[] = [];
  const note = (error: unknown): void => {
    if (!(error instanceof InvalidBundle)) throw error;
    problems.push(error.message);
  };

  const blobs = new Map<BundleFile, StoredBlob>();
  for (const file of files.filter(({ isMap }) => isMap)) {
    await zip
      .read(file.entry, LIMITS.sourceMapBytes)
      .then(async (content) => blobs.set(file, await store(content)))
      .catch(note);
  }

  const mapOf = mapFinder(zip, files);
  const unclaimed = new Map(blobs);
  for (const script of files.filter(({ isMap }) => !isMap)) {
    const map = await mapOf(script).catch(note);
    if (Buffer.isBuffer(map)) maps.push(nameMap(await store(map), script.url, script.debugId));
    else if (map) {
      const blob = blobs.get(map);
      if (blob) maps.push(nameMap(blob, script.url, script.debugId ?? map.debugId));
      unclaimed.delete(map);
    }
  }
  for (const [file, blob] of unclaimed) maps.push(nameMap(blob, file.url, file.debugId));
  return { maps, problems };
}

/** Gives a script's map: a file of the bundle, or the content of one that the script holds inline. */
function mapFinder(zip: Zip, files: BundleFile[]) {
  const maps = files.filter(({ isMap }) => isMap);
  const byDebugId = new Map(maps.map((map) => [map.debugId, map]));
  const byUrl = new Map(maps.map((map) => [resolveUrl(map.url), map]));

  return async (script: BundleFile): Promise<BundleFile | Buffer | undefined> => {
    // The plugins rename both files and leave the reference as it was, so the debug ID comes first.
    if (script.debugId && byDebugId.has(script.debugId)) return byDebugId.get(script.debugId);
    const reference = script.mapReference ?? (await readMapComment(zip, script));
    if (reference === undefined) return undefined;
    if (INLINE_MAP.test(reference)) return Buffer.from(reference.replace(INLINE_MAP, ''), 'base64');
    const url = resolveUrl(script.url, reference);
    return byUrl.get(url) ?? byUrl.get(url.replace(/\?.*/, ''));
  };
}

async function readMapComment(zip: Zip, script: BundleFile): Promise<string | undefined> {
  if (!SCRIPT.test(script.url)) return undefined;
  const [, ...comments] = String(await zip.read(script.entry, LIMITS.sourceMapBytes)).split(MAP_COMMENT);
  return /^[^\s*]+/.exec(comments.at(-1) ?? '')?.[0];
}

function nameMap(blob: StoredBlob, url: string, debugId: string | null): NewMap {
  // Paths are matched from their ends, so that is the part to keep.
  const path = url.length > MAX_PATH_LENGTH ? wellFormed(url.slice(-MAX_PATH_LENGTH)).replace(/^[^/]*\//, '') : url;
  return { ...blob, path, debugId };
}
