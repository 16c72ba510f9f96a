export type Timer = ReturnType<typeof setTimeout>;

let lastMs = 0;
let microseconds = 0;

/** Epoch milliseconds. Calls within one of them are a microsecond apart, so that entries keep their order. */
export function now(): number {
  const ms = Date.now();
  microseconds = ms === lastMs ? Math.min(microseconds + 1, 999) : 0;
  lastMs = ms;
  return ms + microseconds / 1000;
}

/** A timer that does not keep a process alive. */
export function later(work: () => unknown, ms: number): Timer {
  const timer = setTimeout(work, ms);
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
