import type { ServiceContext } from './runtime';

/**
 * Runs a task on a timer, and sooner whenever the returned function is called. Runs never overlap, and a call during
 * a run causes one more. A failure is logged once, and the next run tries again.
 */
export function repeat(
  { runtime, log }: Pick<ServiceContext, 'runtime' | 'log'>,
  name: string,
  everyMs: number,
  task: () => Promise<void>,
): () => void {
  let running: Promise<void> | undefined;
  let isWanted = false;
  let isFailing = false;

  async function run(): Promise<void> {
    while (isWanted && !runtime.stopping.aborted) {
      isWanted = false;
      try {
        await task();
        isFailing = false;
      } catch (error) {
        if (!isFailing) log.warn({ cause: String(error).trim() }, `Could not ${name}; will keep trying`);
        isFailing = true;
      }
    }
  }

  function wake(): void {
    isWanted = true;
    running ??= run().finally(() => (running = undefined));
  }

  const timer = setInterval(wake, everyMs);
  runtime.onStop(() => {
    clearInterval(timer);
    return running;
  });
  return wake;
}
