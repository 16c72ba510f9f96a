const ORIGIN_OR_QUERY = /^[a-z][\w+.-]*:\/\/[^/]*|[?#].*/gis;
/** `app.3f9a1c2e.js`, Vite's `index-BxK3_9aZ.js`, esbuild's `chunk-QWERTYUI.js`, and a version or chunk's number. */
const BUILD_HASH =
  /[.-][\da-f]{8,64}(?=\.)|[.-](?=[a-f]{0,6}\d)[\da-f]{5,7}(?=\.)|-(?![A-Z]?[a-z-]{7,8}\.)[\w-]{8}(?=\.[cm]?js$)|[@-]v?\d+(?:\.\d+){1,3}(?=[/.])|(?<=^|\/)(?:[\da-f]{7,64}|v?\d+(?:\.\d+){1,3}|\d+(?=[.-]))(?=[/.-])/g;
/** Frameworks give many files these names, so the folder is the name. */
const NAMED_BY_FOLDER =
  /\/(?:route|page|layout|\+[\w.]+|__init__|views|models|mod)\.\w+$|\/(?:src|lib|dist|routes|pages|api|components|services|modules|features|controllers|handlers)\/(?!app\/)[^/]+\/index\.\w+$/;

/** The paths of one stack without hosts, build hashes and the deploy folder, which is what all absolute ones share. */
export function stablePaths(files: string[]): string[] {
  const paths = files.map(pathOf);
  let common: string | undefined;
  for (const path of paths) {
    if (!isAbsolute(path)) continue;
    common ??= NAMED_BY_FOLDER.test(path) ? parentOf(parentOf(path)) : parentOf(path);
    while (!path.startsWith(common)) common = parentOf(common);
  }
  return paths.map((path) =>
    (isAbsolute(path) ? path.slice(common?.length) : withinProject(path)).replace(BUILD_HASH, ''),
  );
}

/** `libssl.so.3`, wherever it is installed. */
export function binaryName(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return name.toLowerCase().replace(/[.-]\d+(?=[.-]|$)/g, '');
}

function pathOf(file: string): string {
  if (!/[\\:?#]/.test(file)) return file;
  if (/^(?:blob|data):/.test(file)) return '<script>';
  const path = file.replaceAll('\\', '/').replace(ORIGIN_OR_QUERY, '');
  // An inline script goes by the address of whichever page holds it.
  if (file.startsWith('http') && !/\.\w+$/.test(path)) return '<page>';
  return file.startsWith('webpack') ? path.replace(/^\/(?:\([\w-]+\)\/)?/, '') : path.replace(/^[a-z]:(?=\/)/i, '');
}

function isAbsolute(path: string): boolean {
  return path.startsWith('/');
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/', path.length - 2) + 1);
}

/** A source map's paths lead from the output folder, and may pass through the build machine's own. */
function withinProject(path: string): string {
  if (!path.startsWith('.')) return path;
  const source = path.startsWith('../') ? path.lastIndexOf('/src/') : -1;
  return source < 0 ? path.replace(/^(?:\.\.?\/)+/, '') : path.slice(source + 1);
}
