import { posix } from 'node:path';
import { isLibraryCode, type Frame } from '@errata/model';
import { scriptOf } from './mappable';
import type { OriginalPosition } from './source-map';

/**
 * The frame as its author wrote it, with what the SDK sent kept as `raw`. Where the map has no source to name the
 * function from, the identifier at the caller's position is the next best thing.
 */
export function applyPosition(frame: Frame, position: OriginalPosition, callerToken: string | undefined): Frame {
  const { vars, debugId, raw, unmapped, ...current } = frame;
  const sent = raw ?? current;
  const { source } = position;
  const file = source?.replace(/^webpack:\/\/[^/]*\//, '') ?? sent.file;
  const absPath = source === undefined ? sent.absPath : resolveSource(source, scriptOf(sent));
  return {
    file,
    absPath: absPath === file ? undefined : absPath,
    function: position.function === undefined ? (callerToken ?? sent.function) : (position.function ?? undefined),
    line: position.line,
    column: position.column,
    inApp: !position.ignored && !isLibraryCode({ file }),
    preContext: position.preContext,
    contextLine: position.contextLine,
    postContext: position.postContext,
    vars,
    debugId,
    raw: sent,
  };
}

function resolveSource(source: string, script: string): string {
  if (/^[a-z][\w+.-]*:/i.test(source)) return source;
  if (script.startsWith('/')) return posix.resolve(posix.dirname(script), source);
  return URL.canParse(source, script) ? new URL(source, script).href : source;
}
