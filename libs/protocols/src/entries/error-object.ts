import { FIELD_LIMITS, isLibraryCode, type Exception, type Frame, type JsonObject } from '@errata/model';
import { readAnyAsText, readBoolean, readInteger, readName, readObject, readObjects, readText } from '../wire/loose';
import { readStackText, withStack, type Stack } from '../wire/stack-text';
import { find } from './attributes';

/** LogTide's SDKs for these list the oldest call first. */
const THROW_SITE_LAST = new Set(['python', 'go']);

/** Reads an error as loggers serialise it: a type, a message, frames or stack text, and a `cause` of the same shape. */
export function readErrorObject(outermost: JsonObject): Stack {
  const language = readName(outermost.language)?.toLowerCase();
  let platform = language === 'nodejs' ? 'node' : language;
  const exceptions: Exception[] = [];

  for (let error = readObject(outermost); error; error = readObject(error.cause)) {
    const stated: Exception = {
      type: find(error, ['type', 'name', 'class', 'kind'], readName),
      value: readAnyAsText(error.message, FIELD_LIMITS.message),
      frames: readFrames(error, language),
    };
    const text = find(error, ['raw', 'stack', 'stacktrace', 'stack_trace'], (value) =>
      typeof value === 'string' && value !== '' ? value : undefined,
    );
    const stack = stated.frames.length > 0 ? undefined : readStackText(text);
    platform ??= stack?.platform;
    if (stack) exceptions.push(...withStack(stated, stack));
    else if (stated.frames.length > 0) exceptions.push(stated);
    else if (stated.type ?? stated.value ?? text)
      exceptions.push({ ...stated, stackText: readText(text, FIELD_LIMITS.stackText) });
    // The text has told of the causes already.
    if (stack && stack.exceptions.length > 1) break;
  }
  return { platform, exceptions: exceptions.slice(0, FIELD_LIMITS.exceptions) };
}

function readFrames(error: JsonObject, language = ''): Frame[] {
  const frames = readObjects(error.stacktrace);
  const excess = frames.length - FIELD_LIMITS.frames;
  if (excess > 0) frames.splice(FIELD_LIMITS.frames / 2, excess);
  if (THROW_SITE_LAST.has(language)) frames.reverse();
  return frames.map(readFrame);
}

function readFrame(entry: JsonObject): Frame {
  const details = readObject(entry.metadata);
  const module = readText(details?.module, FIELD_LIMITS.path);
  const frame: Frame = {
    file: mendFile(readText(entry.file, FIELD_LIMITS.path)),
    module,
    function: mendFunction(readText(entry.function, FIELD_LIMITS.path), module),
    line: readInteger(entry.line, 1),
    column: readInteger(entry.column, 1),
    inApp: false,
  };
  frame.inApp = readBoolean(details?.in_app) ?? !isLibraryCode(frame);
  return frame;
}

/** LogTide's JavaScript SDKs leave parts of V8's syntax in the file: `async …`, `index 0`, `eval at …`. */
function mendFile(file: string | undefined): string | undefined {
  if (file === undefined || /^index \d+$/.test(file)) return undefined;
  return file.startsWith('eval at ') ? '<anonymous>' : file.replace(/^async /, '');
}

/** Its Go SDK writes the package twice: `main.main.checkout`. */
function mendFunction(name: string | undefined, module: string | undefined): string | undefined {
  if (module && name?.startsWith(`${module}.${module}.`)) return name.slice(module.length + 1);
  return name?.replace(/^async /, '');
}
