import { FIELD_LIMITS, isLibraryCode, truncate, type Frame, type JsonObject } from '@errata/model';
import { parseUuid } from '../wire/ids';
import { readBoolean, readInteger, readObject, readObjects, readText, type Loose } from '../wire/loose';

/** From a script's path, exactly as frames give it, to its debug ID. */
export type DebugIds = ReadonlyMap<string, string>;

export function readDebugIds(debugMeta: Loose): DebugIds {
  const debugIds = new Map<string, string>();
  for (const image of readObjects(readObject(debugMeta)?.images)) {
    const file = readText(image.code_file, FIELD_LIMITS.path);
    const debugId = parseUuid(image.debug_id);
    if (image.type === 'sourcemap' && file && debugId) debugIds.set(file, debugId);
  }
  return debugIds;
}

/** Sentry lists the oldest call first; the model begins at the throw site. */
export function readFrames(stacktrace: Loose, debugIds: DebugIds): Frame[] {
  const frames = readObjects(Array.isArray(stacktrace) ? stacktrace : readObject(stacktrace)?.frames);
  // Deep recursion fills the middle of a stack; both ends tell its story.
  const excess = frames.length - FIELD_LIMITS.frames;
  if (excess > 0) frames.splice(FIELD_LIMITS.frames / 2, excess);
  return frames.reverse().map((frame) => readFrame(frame, debugIds));
}

function readFrame(entry: JsonObject, debugIds: DebugIds): Frame {
  const absPath = readText(entry.abs_path, FIELD_LIMITS.path);
  const file = readText(entry.filename, FIELD_LIMITS.path) ?? absPath;
  const name = readText(entry.function, FIELD_LIMITS.path) ?? readText(entry.symbol, FIELD_LIMITS.path);
  const frame: Frame = {
    file,
    absPath: absPath === file ? undefined : absPath,
    module: readText(entry.module, FIELD_LIMITS.path),
    package: readText(entry.package, FIELD_LIMITS.path),
    function: name === '?' ? undefined : name,
    line: readInteger(entry.lineno, 1),
    column: readInteger(entry.colno, 1),
    inApp: false,
    preContext: readSourceLines(entry.pre_context, -FIELD_LIMITS.contextLines),
    contextLine: readText(entry.context_line, FIELD_LIMITS.sourceLine),
    postContext: readSourceLines(entry.post_context, 0, FIELD_LIMITS.contextLines),
    address: readText(entry.instruction_addr),
    vars: readObject(entry.vars),
    debugId: debugIds.get(absPath ?? file ?? ''),
  };
  frame.inApp = readBoolean(entry.in_app ?? entry.inApp) ?? !isLibraryCode(frame);
  return frame;
}

function readSourceLines(value: Loose, start: number, end?: number): string[] | undefined {
  if (!Array.isArray(value) || value.length === 0) return undefined;
  return value
    .slice(start, end)
    .map((line) => (typeof line === 'string' ? truncate(line, FIELD_LIMITS.sourceLine) : ''));
}
