import { once } from 'node:events';
import { pino, type Logger } from 'pino';
import { createHttp } from './http';
import { Listener } from './listener';
import { Runtime, type ServiceContext } from './runtime';
import { readSettings, type Settings } from './settings';
import { StartupError } from './startup-error';

const REQUEST_GRACE_MS = 5000;
/** Inside the 30 seconds that orchestrators allow before they kill. */
const STOP_DEADLINE_MS = 25_000;
/** The symbolicator only reads blobs, which their content names, so it can harm nobody's files. */
const KEEPERS_OF_FILES = ['api', 'alerter', 'retention'];

export interface Service {
  name: string;
  start: (context: ServiceContext) => Promise<void>;
}

export interface ProcessOptions {
  isAllInOne?: boolean;
  /** Runs once the port is held. It may start servers, and gives the settings that lead to them. */
  prepare?: (settings: Settings, log: Logger, onStop: Runtime['onStop']) => Promise<Partial<Settings>>;
  /** Runs once every service is serving. */
  announce?: (context: ServiceContext) => Promise<void>;
}

/** The whole life of a process: start the services, wait for a signal, stop them, exit. */
export async function runProcess(services: Service[], options: ProcessOptions = {}): Promise<never> {
  const stopping = watchSignals();
  try {
    await runServices(services, readSettings(process.env), stopping, options);
  } catch (error) {
    if (!stopping.aborted) exitWith(error);
  }
  process.exit(0);
}

export function exitWith(error: unknown): never {
  console.error(error instanceof StartupError ? error.message : error);
  process.exit(1);
}

async function runServices(
  services: Service[],
  settings: Settings,
  stopping: AbortSignal,
  options: ProcessOptions,
): Promise<void> {
  const log = pino({
    level: settings.logLevel,
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  });
  const listener = await Listener.bind(settings);
  const runtime = new Runtime(settings, log, stopping);
  try {
    Object.assign(settings, await options.prepare?.(settings, log, (stop) => runtime.onStop(stop)));
    const names = services.map(({ name }) => name);
    const http = createHttp(listener, runtime, { services: names, isAllInOne: options.isAllInOne ?? false });
    await runtime.open({ queues: true, files: names.some((name) => KEEPERS_OF_FILES.includes(name)) });
    // Its servers may be on that disk too.
    if (options.isAllInOne) runtime.health.require('disk');
    const context = { runtime, settings, log, http, publicUrl: settings.publicUrl ?? listener.url };
    for (const { name, start } of services) {
      stopping.throwIfAborted();
      await start({ ...context, log: log.child({ service: name }) });
    }
    await http.ready();
    listener.handler = (request, response) => http.routing(request, response);

    if (options.announce) await options.announce(context);
    else log.info({ services: names, url: listener.url }, 'Ready');
    if (!stopping.aborted) await once(stopping, 'abort');
  } finally {
    await listener.close(REQUEST_GRACE_MS);
    await runtime.stop();
  }
}

function watchSignals(): AbortSignal {
  const controller = new AbortController();
  // A repeated signal is not taken as impatience: npm passes on the Ctrl-C that the terminal already delivered.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
  controller.signal.addEventListener('abort', () => {
    const message = `Gave up stopping cleanly after ${STOP_DEADLINE_MS / 1000} seconds; the next start recovers.`;
    setTimeout(() => exitWith(new StartupError(message)), STOP_DEADLINE_MS);
  });
  return controller.signal;
}
