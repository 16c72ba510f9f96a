import { isJsonObject, wellFormed, type Json, type JsonObject } from '@errata/model';
import { parseUuid } from '@errata/protocols';
import { InvalidBundle } from './limits';

/** Stands in for the `~` of a name that fits any host, while a relative name is resolved against it. */
const ANY_HOST = 'any://any';

export interface BundleFile {
  /** The name of its entry in the zip. */
  entry: string;
  url: string;
  isMap: boolean;
  debugId: string | null;
  /** How a script's headers name its map. */
  mapReference?: string;
}

/** The scripts and maps that a bundle's `manifest.json` lists. */
export function readManifest(content: Buffer): BundleFile[] {
  let manifest: Json;
  try {
    manifest = JSON.parse(new TextDecoder().decode(content)) as Json;
  } catch {
    throw new InvalidBundle("The bundle's manifest.json is not JSON.");
  }
  const files = isJsonObject(manifest) ? (manifest.files ?? {}) : undefined;
  if (!isJsonObject(files)) throw new InvalidBundle('The bundle\'s manifest.json has no "files" object.');
  return Object.entries(files).flatMap(([entry, file]) => (isJsonObject(file) ? readFile(entry, file) : []));
}

function readFile(entry: string, { url, type, headers }: JsonObject): BundleFile {
  const header = new Map(
    Object.entries(isJsonObject(headers) ? headers : {}).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const mapReference = header.get('sourcemap') ?? header.get('x-sourcemap');
  return {
    entry,
    url: wellFormed(typeof url === 'string' && url !== '' ? url : entry),
    isMap: type === 'source_map',
    debugId: parseUuid(header.get('debug-id')) ?? null,
    mapReference: typeof mapReference === 'string' ? mapReference : undefined,
  };
}

/** One spelling for a file's URL, or for a name relative to it, by which the two can be compared. */
export function resolveUrl(url: string, reference = ''): string {
  const absolute = (name: string): string => name.replace(/^~(?=\/)/, ANY_HOST);
  const base = URL.canParse(absolute(url)) ? absolute(url) : `${ANY_HOST}/${url.replace(/^\//, '')}`;
  return URL.canParse(absolute(reference), base) ? new URL(absolute(reference), base).href : reference;
}
