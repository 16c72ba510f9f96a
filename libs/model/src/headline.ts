import type { ErrorEvent, Frame } from './event';
import { firstLine, truncate } from './text';

const HEADLINE_LENGTH = 250;

export function eventTitle(event: ErrorEvent): string {
  const thrown = event.exceptions[0];
  const text = firstLine(thrown?.type ? (thrown.value ?? '') : (event.message ?? thrown?.value ?? ''));
  const title = [thrown?.type, text].filter(Boolean).join(': ');
  return truncate(title || thrown?.frames[0]?.function || 'Untitled event', HEADLINE_LENGTH);
}

/** Where to look first: the application's frame nearest to the throw. */
export function eventCulprit(event: ErrorEvent): string {
  const frame = leadingFrames(event)[0];
  return frame ? describeFrame({ ...frame, line: undefined }) : (event.transaction ?? event.logger ?? '');
}

/** The frames of the first stack, throw site first: the application's own, or all of them if it has none. */
export function leadingFrames(event: ErrorEvent): Frame[] {
  const frames = event.exceptions.find((exception) => exception.frames.length > 0)?.frames ?? [];
  const own = frames.filter((frame) => frame.inApp);
  return own.length > 0 ? own : frames;
}

/** `total (src/cart.ts:12)`, or as much of that as the frame has. */
export function describeFrame(frame: Frame): string {
  const file = frame.file ?? frame.module ?? frame.package ?? frame.address;
  const place = file && frame.line ? `${file}:${frame.line}` : file;
  return truncate(
    frame.function && place ? `${frame.function} (${place})` : (frame.function ?? place ?? '?'),
    HEADLINE_LENGTH,
  );
}
