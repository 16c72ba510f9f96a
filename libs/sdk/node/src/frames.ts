import { fileURLToPath } from 'node:url';
import type { ErrataEvent, Frame } from '@errata/sdk-core';

const MAX_FRAMES = 100;
const MAX_LINE = 2000;
const CALL = /^\s+at (?:async )?(?:(?:new )?(.*?)(?: \[as [^\]]*])? \((.*)\)|(.*))$/;
const PLACE = /^(.*?):(\d+)(?::(\d+))?$/;
const OWN_CODE = /^(?!.*[\\/]node_modules[\\/])(?:[\\/]|[a-z]:[\\/]|webpack:)/i;

/** Turns V8's stack text into frames. Any other text is left for the server to read. */
export function withFrames(event: ErrataEvent): ErrataEvent {
  for (const exception of event.exceptions ?? []) {
    const frames = parseStack(exception.stack ?? '');
    if (frames.length > 0) Object.assign(exception, { frames, stack: undefined });
  }
  const debugIds = Object.entries(event.debugIds ?? {}).map(([script, id]) => [pathOf(script), id] as const);
  event.debugIds = Object.fromEntries(debugIds);
  return event;
}

export function parseStack(stack: string): Frame[] {
  const frames: Frame[] = [];
  for (const line of stack.split(/\r?\n/)) {
    const call = CALL.exec(line.slice(0, MAX_LINE));
    if (call) frames.push(readFrame(call[1], call[2] ?? call[3] ?? ''));
    // Some libraries append the stack of a cause.
    if (call ? frames.length === MAX_FRAMES : frames.length > 0) break;
  }
  return frames;
}

function readFrame(name: string | undefined, place: string): Frame {
  const [, script, line, column] = place.startsWith('eval at ') ? [] : (PLACE.exec(place) ?? []);
  if (!script) return { function: name, inApp: false };
  const file = pathOf(script);
  return { file, function: name, line: Number(line), column: Number(column) || undefined, inApp: OWN_CODE.test(file) };
}

function pathOf(script: string): string {
  try {
    return script.startsWith('file:') ? fileURLToPath(script) : script;
  } catch {
    return script;
  }
}
