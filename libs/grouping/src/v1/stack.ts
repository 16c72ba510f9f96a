import type { Frame } from '@errata/model';

/** A longer line is minified code, which changes with every build. */
const MAX_SOURCE_LINE = 120;
const ENGINE_FILE = /^(?:<anonymous>|\[native code]|native(?: code)?|eval code)$/;

/** The application's frames, or all frames if it has none, without what differs between builds and machines. */
export function stackParts(stack: Frame[]): string[] {
  const real = stack.filter((frame) => !ENGINE_FILE.test(frame.file ?? '') && frame.function !== 'eval');
  const own = real.filter((frame) => frame.inApp);
  const frames = own.length > 0 ? own : real;
  const paths = withoutCommonFolders(frames.map(({ file }) => (file === undefined ? '' : pathOf(file))));

  // A set, because recursion repeats frames to any depth.
  const parts = new Set<string>();
  frames.forEach((frame, index) => {
    const place = isClassBased(frame)
      ? withoutGeneratedParts(frame.module ?? '')
      : withoutBuildHash(paths[index] ?? '');
    const name = functionName(frame);
    if (place || name) parts.add(`frame:${place}:${name}`);
  });
  if (parts.size === 0) return [];

  // Without line numbers, only the source can tell two throws in one function apart.
  const source = frames[0]?.contextLine?.replace(/\s+/g, '');
  const isReadable = source && source.length <= MAX_SOURCE_LINE && !source.includes('{snip}');
  return isReadable ? [`source:${source}`, ...parts] : [...parts];
}

function isClassBased({ file, module }: Frame): boolean {
  return module !== undefined && (file === undefined || /\.(?:java|kt|scala|groovy|clj|cs|go)$|^[^.]*$/.test(file));
}

function pathOf(file: string): string {
  return /[\\:?#]/.test(file) ? file.replaceAll('\\', '/').replace(/^[a-z][\w+.-]*:\/\/[^/]*|[?#].*/gis, '') : file;
}

/** What all frames share is the deploy folder. Relative paths, as source maps give, have none. */
function withoutCommonFolders(paths: string[]): string[] {
  const isAbsolute = (path: string): boolean => path[0] === '/' || path[1] === ':';
  const absolute = paths.filter(isAbsolute);
  let common = absolute[0]?.slice(0, absolute[0].lastIndexOf('/') + 1) ?? '';
  for (const path of absolute) {
    while (!path.startsWith(common)) common = common.slice(0, common.slice(0, -1).lastIndexOf('/') + 1);
  }
  return paths.map((path) => (isAbsolute(path) ? path.slice(common.length) : path.replace(/^(?:\.\.?\/)+/, '')));
}

/** `app.3f9a1c2e.js`, Vite's `index-BxK3_9aZ.js`, and folders named for a commit, a date or a version. */
const BUILD_HASH =
  /[.-][\da-f]{8,64}(?=\.)|[.-](?=[a-f]{0,6}\d)[\da-f]{5,7}(?=\.)|-(?![A-Z]?[a-z-]{7,8}\.)[\w-]{8}(?=\.[cm]?js$)|(?<=^|\/)(?:[\da-f]{7,64}|v?\d+(?:\.\d+){1,3})(?=[/.])/g;

function withoutBuildHash(path: string): string {
  return path.replace(BUILD_HASH, '');
}

function functionName({ function: name = '', file = '', module }: Frame): string {
  const isJavaScript = /\.(?:[cm]?[jt]sx?|vue|svelte|html?)(?:$|[?#])|^https?:/.test(file);
  if (!isJavaScript) return withoutGeneratedParts(module ? name : name.replace(/^0x[\da-f]+$/i, ''));
  // Browsers disagree on the receiver (`Object.run`, `Foo.prototype.run`) and on what to call a nameless function.
  const bare = name.replace(/^(?:async|new) |^async\*| \[as [^\]]*\]$/g, '');
  const last = bare.slice(Math.max(bare.lastIndexOf('.'), bare.lastIndexOf('/')) + 1);
  return /^(?:\?|<anonymous>|Anonymous function|global code|module code)$|<$/.test(last) ? '' : last;
}

/** Compilers number lambdas and proxies afresh in each build. */
function withoutGeneratedParts(name: string): string {
  return name.replace(/\$\$.*|\$\d+|(?<=\$Proxy|\.func|__|DisplayClass|MethodAccessor)[\d_]+|\/?0x[\da-f]+/gis, '');
}
