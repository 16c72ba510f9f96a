import { LRUCache } from 'lru-cache';
import { likenessTo } from './likeness';

const NEAREST = 3;
/** An event can name any number of paths, so the search for near names is bounded, and its results are kept. */
const MAX_COMPARED = 1000;
const MAX_KEPT_SEARCHES = 50;

/** An uploaded source map. */
export interface Artifact {
  /** Of its row, if it has one. */
  id?: number;
  /** The path or URL of the script that it describes, or of the map itself beside that script. */
  path: string;
  /** Empty for a release that has no distributions. */
  dist: string;
  sha256: string;
  debugId?: string | null;
}

interface Entry {
  artifact: Artifact;
  url: ParsedPath;
}

interface ParsedPath {
  host?: string;
  /** File name first. */
  segments: string[];
  query: string;
}

/** The maps of one release, found by the path of a running script. */
export class ArtifactIndex {
  readonly isAllByDebugId: boolean;
  private readonly entries: Entry[];
  private readonly byFileName = new Map<string, Entry[]>();
  private readonly searches = new LRUCache<string, Artifact[]>({ max: MAX_KEPT_SEARCHES });

  /** Of several uploads for one script, the last in the list counts. */
  constructor(readonly artifacts: Artifact[]) {
    this.isAllByDebugId = artifacts.every(({ debugId }) => debugId);
    const entries = artifacts.map((artifact) => ({
      artifact,
      url: parsePath(artifact.path.replace(/\.map(?=$|\?)/, '')),
    }));
    const latest = new Map(entries.map((entry) => [JSON.stringify([entry.artifact.dist, entry.url]), entry]));
    this.entries = [...latest.values()];
    for (const entry of this.entries) {
      const name = entry.url.segments[0] ?? '';
      if (!this.byFileName.get(name)?.push(entry)) this.byFileName.set(name, [entry]);
    }
  }

  find(script: string, dist: string | undefined): Artifact | undefined {
    const url = parsePath(script);
    const [name = '', ...folders] = url.segments;
    // Arguslog's uploader names a map without the build hash: app.js for app.abc123.js.
    const unhashed = { ...url, segments: [name.replace(/[.-][\da-f]{5,32}(?=\.)/, ''), ...folders] };
    return this.closest(url, dist ?? '') ?? this.closest(unhashed, dist ?? '');
  }

  /** The uploaded names most like a script's, each with its dist if that is what kept it from matching. */
  nearest(script: string, dist = ''): string[] {
    const url = parsePath(script);
    const key = url.segments.join('/');
    const similar = this.searches.get(key) ?? this.search(url);
    this.searches.set(key, similar);
    return similar.map((artifact) => {
      if (artifact.dist === dist) return artifact.path;
      return `${artifact.path} (${artifact.dist === '' ? 'no dist' : `dist ${artifact.dist}`})`;
    });
  }

  private search(url: ParsedPath): Artifact[] {
    const { name, path } = traitsOf(url);
    const [likeName, likePath] = [likenessTo(name), likenessTo(path)];
    const namesakes = this.byFileName.get(url.segments[0] ?? '') ?? [];
    return [...new Set([...namesakes.slice(-MAX_COMPARED), ...this.entries.slice(-MAX_COMPARED)])]
      .map((entry) => {
        const uploaded = traitsOf(entry.url);
        return { ...entry, score: 2 * likeName(uploaded.name) + likePath(uploaded.path) };
      })
      .sort((a, b) => b.score - a.score)
      .slice(0, NEAREST)
      .map(({ artifact }) => artifact);
  }

  /** Nothing if two maps fit equally well: a wrong map misleads more than none. */
  private closest(url: ParsedPath, dist: string): Artifact | undefined {
    const [best, second] = (this.byFileName.get(url.segments[0] ?? '') ?? [])
      .filter(({ artifact }) => artifact.dist === dist)
      .map(({ artifact, url: uploaded }) => ({ artifact, fit: fit(uploaded, url) }))
      .filter((candidate) => candidate.fit > 0)
      .sort((a, b) => b.fit - a.fit);
    const isTie = second && second.fit === best?.fit && second.artifact.sha256 !== best.artifact.sha256;
    return isTie ? undefined : best?.artifact;
  }
}

/** Zero unless one path ends with the other, as `dist/app.js` and `/srv/shop/dist/app.js` do. Higher is closer. */
function fit(uploaded: ParsedPath, running: ParsedPath): number {
  if (uploaded.host !== undefined && uploaded.host !== running.host) return 0;
  if (uploaded.query !== '' && uploaded.query !== running.query) return 0;
  // Every package has an index.js, and none of them is the application's.
  if (running.segments.includes('node_modules') && !uploaded.segments.includes('node_modules')) return 0;
  const shared = Math.min(uploaded.segments.length, running.segments.length);
  if (uploaded.segments.slice(0, shared).some((segment, index) => segment !== running.segments[index])) return 0;
  const isWhole = uploaded.segments.length === running.segments.length;
  return shared * 8 + Number(isWhole) * 4 + Number(uploaded.host !== undefined) * 2 + Number(uploaded.query !== '');
}

function traitsOf({ segments }: ParsedPath): { name: string; path: string } {
  return { name: segments[0] ?? '', path: segments.toReversed().join('/') };
}

function parsePath(text: string): ParsedPath {
  const [, host, path = '', query = ''] =
    /^(?:[a-z][\w+.-]*:\/\/([^/]*)|~)?([^?#]*)(?:\?([^#]*))?/i.exec(text.replaceAll('\\', '/')) ?? [];
  const segments = path.split('/').filter((segment) => segment !== '' && segment !== '.');
  return { host: host?.toLowerCase() || undefined, segments: segments.map(decode).reverse(), query };
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
