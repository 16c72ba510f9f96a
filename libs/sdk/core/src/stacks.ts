import type { Exception } from './wire';

/** A public function of the SDK, as the point above which a stack is the application's. */
export type Entrance = (...args: never[]) => unknown;

/** In V8's spelling, and in that of Firefox and Safari. */
const PLACE = /^(?: +at (?:async )?(?:.*? \((?=.*\)$))?|[^@\n]*@)(.+):(\d+):\d+\)?$/m;

export function stackAbove(entrance: Entrance): string | undefined {
  const holder: { stack?: string } = {};
  (Error as { captureStackTrace?: (holder: object, above: Entrance) => void }).captureStackTrace?.(holder, entrance);
  return holder.stack;
}

/** The first frame's file and line, as groups 1 and 2. */
export function placeIn(stack = ''): RegExpExecArray | null {
  return PLACE.exec(stack);
}

/** A build tool has each script record its debug ID under a stack that names the script. */
export function debugIdsOf(exceptions: Exception[]): Record<string, string> {
  const recorded = (globalThis as { _sentryDebugIds?: Record<string, string> })._sentryDebugIds;
  const debugIds: Record<string, string> = {};
  for (const [stack, debugId] of Object.entries(recorded ?? {})) {
    const script = placeIn(stack)?.[1];
    if (script && exceptions.some(({ stack }) => stack?.includes(script))) debugIds[script] = debugId;
  }
  return debugIds;
}
