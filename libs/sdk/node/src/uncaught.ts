import { captureThrown, intercept, type Client } from '@errata/sdk-core';

type Capture = (thrown: unknown, type: string, isFatal: boolean) => void;

/** Leaves what the runtime prints, and whether and how it exits, as it would be without the SDK. */
export function watchUncaught(client: Client): void {
  const capture: Capture = (thrown, type, isFatal) =>
    client.guard(() => captureThrown(client, thrown, { type, handled: false }, { level: isFatal ? 'fatal' : 'error' }));
  (process.versions.bun ? watchBun : watchNode)(capture, client.closed);
}

/** Only watches, since a listener would count as handling the error. */
function watchNode(capture: Capture, closed: AbortSignal): void {
  /** A rejection without a listener, which Node is about to raise as an exception unless it was told to only warn. */
  let expected: { reason: unknown; isRaised?: true } | undefined;

  function onRejection(reason: unknown): void {
    if (process.listenerCount('unhandledRejection') > 0) return capture(reason, 'unhandledRejection', false);
    // Reading its stack now would change the line of source that Node prints.
    const rejection: typeof expected = (expected = { reason });
    queueMicrotask(() => {
      expected = undefined;
      if (!rejection.isRaised) capture(reason, 'unhandledRejection', false);
    });
  }

  function onException(error: Error, origin: string): void {
    const rejection = origin === 'unhandledRejection' ? expected : undefined;
    if (rejection) rejection.isRaised = true;
    // Node wraps a reason that is not an error.
    capture(rejection ? rejection.reason : error, origin, isDeadly());
  }

  intercept(
    process,
    'emit',
    (proceed, [event, reason]) => {
      if (event === 'unhandledRejection') onRejection(reason);
      return proceed();
    },
    closed,
  );
  process.on('uncaughtExceptionMonitor', onException);
  closed.addEventListener('abort', () => process.off('uncaughtExceptionMonitor', onException));
}

/** Bun tells only listeners of a rejection. So if there is no other, ours steps aside and rejects again. */
function watchBun(capture: Capture, closed: AbortSignal): void {
  const onException = (error: Error, origin: string): void => capture(error, origin, isDeadly());
  const listen = (): unknown => closed.aborted || process.prependListener('unhandledRejection', onRejection);

  function onRejection(reason: unknown): void {
    const isAlone = process.listenerCount('unhandledRejection') === 1;
    capture(reason, 'unhandledRejection', isAlone);
    if (!isAlone) return;
    process.off('unhandledRejection', onRejection);
    void Promise.reject(reason as Error);
    setTimeout(listen).unref();
  }

  listen();
  process.on('uncaughtExceptionMonitor', onException);
  closed.addEventListener('abort', () =>
    process.off('uncaughtExceptionMonitor', onException).off('unhandledRejection', onRejection),
  );
}

function isDeadly(): boolean {
  return process.listenerCount('uncaughtException') === 0 && !process.hasUncaughtExceptionCaptureCallback?.();
}
