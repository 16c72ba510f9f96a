import { posix } from 'node:path';
import { LRUCache } from 'lru-cache';
import { isLibraryCode, type CodeLocation, type Frame } from '@errata/model';
import { scriptOf } from './mappable';
import type { OriginalPosition } from './source-map';

interface Place extends Pick<CodeLocation, 'file' | 'absPath'> {
  isLibrary: boolean;
}

/** A flood names the same few sources over and over, and resolving a URL is slow. */
const places = new LRUCache<string, Place>({ max: 2000 });

/**
 * The frame as its author wrote it, with what the SDK sent kept as `raw`. Where the map has no source to name the
 * function from, the identifier at the caller's position is the next best thing.
 */
export function applyPosition(frame: Frame, position: OriginalPosition, callerToken: string | undefined): Frame {
  const { vars, debugId, raw, unmapped, ...current } = frame;
  const sent = raw ?? current;
  const { source } = position;
  const { file, absPath, isLibrary } = placeOf(source, sent);
  const inApp = !position.ignored && !isLibrary;
  return {
    file,
    absPath: absPath === file ? undefined : absPath,
    function: position.function === undefined ? (callerToken ?? sent.function) : (position.function ?? undefined),
    line: position.line,
    column: position.column,
    inApp,
    // A library's frames are folded away, and the lines around them would double the size of an event.
    preContext: inApp ? position.preContext : undefined,
    contextLine: position.contextLine,
    postContext: inApp ? position.postContext : undefined,
    vars,
    debugId,
    raw: sent,
  };
}

function placeOf(source: string | undefined, sent: CodeLocation): Place {
  if (source === undefined)
    return { file: sent.file, absPath: sent.absPath, isLibrary: isLibraryCode({ file: sent.file }) };
  const key = `${source}\0${scriptOf(sent)}`;
  let place = places.get(key);
  if (!place) {
    const file = source.replace(/^webpack:\/\/[^/]*\//, '');
    places.set(
      key,
      (place = { file, absPath: resolveSource(source, scriptOf(sent)), isLibrary: isLibraryCode({ file }) }),
    );
  }
  return place;
}

function resolveSource(source: string, script: string): string {
  if (/^[a-z][\w+.-]*:/i.test(source)) return source;
  if (script.startsWith('/')) return posix.resolve(posix.dirname(script), source);
  return URL.canParse(source, script) ? new URL(source, script).href : source;
}
