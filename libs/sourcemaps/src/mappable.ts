import type { CodeLocation, ErrorEvent, Frame } from '@errata/model';

const SCRIPT = /\.(?:[cm]?js|(?:js)?bundle)(?:$|[?#])/;

/** The path or URL by which the running script was known. */
export function scriptOf(frame: CodeLocation): string {
  return frame.absPath ?? frame.file ?? '';
}

/** Whether a source map, given one, would have anything to say about the frame. */
export function isMappable(frame: Frame): boolean {
  const sent = frame.raw ?? frame;
  if (sent.line === undefined) return false;
  return frame.debugId !== undefined || (SCRIPT.test(scriptOf(sent)) && !scriptOf(sent).startsWith('node:'));
}

/** Whether the event has such frames, and a release or a debug ID to find their maps by. */
export function wantsSourceMap({ exceptions, release }: ErrorEvent): boolean {
  return exceptions.some(({ frames }) => frames.some((frame) => (release ?? frame.debugId) && isMappable(frame)));
}
