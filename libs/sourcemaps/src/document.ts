import { isJsonObject, type Json, type JsonObject } from '@errata/model';

const MAX_SECTION_DEPTH = 8;

export class InvalidSourceMap extends Error {}

export interface Source {
  /** With the map's `sourceRoot` before it. */
  path?: string;
  content?: string;
  ignored: boolean;
}

/** A plain map, or one part of an index map, with the zero-based place in the script where it begins. */
export interface Section {
  line: number;
  column: number;
  sources: Source[];
  names: string[];
  mappings: string;
}

/** UTF-8, unless a byte-order mark says UTF-16, as it does after a redirection in Windows PowerShell. */
export function decodeMap(content: Uint8Array): string {
  const mark = ((content[0] ?? 0) << 8) | (content[1] ?? 0);
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(content);
}

/** Reads an ECMA-426 source map into its sections, in order. */
export function readSections(text: string): Section[] {
  let document: Json;
  try {
    // Servers put `)]}'` before JSON to stop other sites from loading it as a script.
    document = JSON.parse(text.replace(/^\ufeff?(?:\)\]\}'[^\n{]*)?/, '')) as Json;
  } catch {
    throw new InvalidSourceMap('it is not JSON');
  }
  return readMap(document, { line: 0, column: 0 }, 0);
}

type Offset = Pick<Section, 'line' | 'column'>;

function readMap(map: Json | undefined, offset: Offset, depth: number): Section[] {
  check(isJsonObject(map), 'a map must be a JSON object');
  check(map.version === 3, '"version" must be 3');
  check(map.file == null || typeof map.file === 'string', '"file" must be a string');
  if (map.sections !== undefined) return readIndexMap(map, offset, depth);
  check(typeof map.mappings === 'string', '"mappings" must be a string');
  const names = map.names ?? [];
  check(Array.isArray(names) && names.every((name) => typeof name === 'string'), '"names" must be a list of strings');
  return [{ ...offset, sources: readSources(map), names, mappings: map.mappings }];
}

function readIndexMap(map: JsonObject, base: Offset, depth: number): Section[] {
  check(Array.isArray(map.sections), '"sections" must be a list');
  check(map.mappings === undefined, 'an index map cannot have "mappings"');
  check(depth < MAX_SECTION_DEPTH, `sections are nested more than ${MAX_SECTION_DEPTH} deep`);
  let previous: Offset = { line: -1, column: 0 };
  return map.sections.flatMap((section) => {
    check(isJsonObject(section) && isJsonObject(section.offset), 'a section must have an "offset"');
    const { line, column } = section.offset;
    check(isIndex(line) && isIndex(column), 'an offset must have a "line" and a "column"');
    check(line > previous.line || (line === previous.line && column > previous.column), 'sections must be in order');
    previous = { line, column };
    return readMap(
      section.map,
      { line: base.line + line, column: line === 0 ? base.column + column : column },
      depth + 1,
    );
  });
}

function readSources(map: JsonObject): Source[] {
  const { sources } = map;
  const root = map.sourceRoot ?? '';
  const contents = map.sourcesContent ?? [];
  const ignoreList = map.ignoreList ?? map.x_google_ignoreList ?? [];
  check(isTextList(sources), '"sources" must be a list of strings');
  check(isTextList(contents), '"sourcesContent" must be a list of strings');
  check(typeof root === 'string', '"sourceRoot" must be a string');
  check(
    Array.isArray(ignoreList) && ignoreList.every((index) => isIndex(index) && index < sources.length),
    '"ignoreList" must be a list of indexes into "sources"',
  );
  const prefix = root === '' || root.endsWith('/') ? root : `${root}/`;
  const ignored = new Set(ignoreList);
  return sources.map((path, index) => ({
    path: path === null ? undefined : /^(?:[a-z][\w+.-]*:|\/)/i.test(path) ? path : prefix + path,
    content: contents[index] ?? undefined,
    ignored: ignored.has(index),
  }));
}

function isIndex(value: Json | undefined): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0;
}

function isTextList(value: Json | undefined): value is (string | null)[] {
  return Array.isArray(value) && value.every((item) => item === null || typeof item === 'string');
}

function check(condition: boolean, problem: string): asserts condition {
  if (!condition) throw new InvalidSourceMap(problem);
}
