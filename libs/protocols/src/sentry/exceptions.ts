import { FIELD_LIMITS, type Exception, type Frame, type JsonObject, type Mechanism } from '@errata/model';
import { readAnyAsText, readBoolean, readInteger, readName, readObject, readText, type Loose } from '../wire/loose';
import { readStackText, withStack } from '../wire/stack-text';
import { readDebugIds, readFrames, type DebugIds } from './frames';
import { readValues } from './values';

/** Sentry lists causes first and the thrown error last; the model has them the other way round. */
export function readExceptions(payload: JsonObject): Exception[] {
  const debugIds = readDebugIds(payload.debug_meta);
  const field = payload.exception ?? payload['sentry.interfaces.Exception'];
  const entries: JsonObject[] = typeof field === 'string' ? [{ value: field }] : readValues(field).reverse();
  const exceptions = entries
    .slice(0, FIELD_LIMITS.exceptions)
    .flatMap((entry) => readException(entry, debugIds))
    .slice(0, FIELD_LIMITS.exceptions)
    .filter(({ type, value, frames, stackText }) => type || value || stackText || frames.length > 0);

  if (exceptions.some(({ frames }) => frames.length > 0)) return exceptions;
  const frames = readDetachedStack(payload, entries[0]?.thread_id, debugIds);
  return frames.length > 0 ? [{ ...exceptions[0], frames }, ...exceptions.slice(1)] : exceptions;
}

/** Arguslog's Python and Java SDKs send only text, which holds the causes too. */
function readException(entry: JsonObject, debugIds: DebugIds): Exception[] {
  const text = typeof entry.stacktrace === 'string' ? entry.stacktrace : readObject(entry.stacktrace)?.raw;
  const stated = {
    type: readName(entry.type),
    value: readAnyAsText(entry.value, FIELD_LIMITS.message),
    module: readText(entry.module),
    frames: readFrames(entry.stacktrace, debugIds),
    stackText: readText(text, FIELD_LIMITS.stackText),
    mechanism: readMechanism(entry.mechanism),
  };
  const stack = stated.frames.length > 0 ? undefined : readStackText(text);
  return stack ? withStack(stated, stack) : [stated];
}

function readMechanism(value: Loose): Mechanism | undefined {
  const mechanism = readObject(value);
  return (
    mechanism && {
      type: readText(mechanism.type),
      handled: readBoolean(mechanism.handled),
      synthetic: readBoolean(mechanism.synthetic),
      isGroup: readBoolean(mechanism.is_exception_group),
      id: readInteger(mechanism.exception_id),
      parentId: readInteger(mechanism.parent_id),
      source: readText(mechanism.source),
    }
  );
}

/** Messages, and crashes of native code, carry their stack on the event itself or on a thread. */
function readDetachedStack(payload: JsonObject, threadId: Loose, debugIds: DebugIds): Frame[] {
  const threads = readValues(payload.threads);
  const likeliestFirst = [
    ...threads.filter((thread) => threadId != null && readText(thread.id) === readText(threadId)),
    { stacktrace: payload.stacktrace ?? payload['sentry.interfaces.Stacktrace'] },
    ...threads.filter((thread) => readBoolean(thread.crashed)),
    ...threads.filter((thread) => readBoolean(thread.current)),
    ...threads,
  ];
  for (const { stacktrace } of likeliestFirst) {
    const frames = readFrames(stacktrace, debugIds);
    if (frames.length > 0) return frames;
  }
  return [];
}
