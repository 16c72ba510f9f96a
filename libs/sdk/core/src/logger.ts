import { clean, describe, isError } from './clean';
import { withClient, type Client } from './client';
import { now } from './clock';
import { captureEvent, captureThrown } from './events';
import type { Settings } from './options';
import { placeIn, stackAbove } from './stacks';
import { LEVELS, type Attributes, type Level, type LogEntry } from './wire';

/** At `error` and `fatal` it also makes an event, of the error that it is given or finds under `error`, `err` or `exception`. */
export type LogMethod = (message: string | Error, attributes?: object) => void;

export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  fatal: LogMethod;
  /** A logger that adds these attributes to each of its logs. */
  child(attributes: Attributes): Logger;
}

export function createLogger(bound: Attributes[] = []): Logger {
  const method = (level: Level): LogMethod =>
    function log(message, given) {
      withClient((client) => {
        const { settings } = client;
        if (!isWanted(level, settings)) return;
        const name = isError(given) ? 'error' : typeof (given ?? {}) !== 'object' && 'value';
        let attributes = (name ? { [name]: given } : given) as Attributes | undefined;
        if (isError(message)) attributes = { error: message, ...attributes };
        if (settings.sourceLocation) {
          const [, file, line] = placeIn(stackAbove(log)) ?? [];
          if (file) attributes = { ...attributes, 'code.file.path': file, 'code.line.number': Number(line) };
        }
        writeLog(client, level, message, [...bound, attributes]);
      });
    };
  return {
    debug: method('debug'),
    info: method('info'),
    warn: method('warning'),
    error: method('error'),
    fatal: method('fatal'),
    child: (attributes) => createLogger([...bound, attributes]),
  };
}

export function isWanted(level: Level, { minLevel }: Settings): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(minLevel as Level);
}

/** Later layers of attributes win. A logging library may know the time, and the error behind one that it has serialised. */
export function writeLog(
  client: Client,
  level: Level,
  message: unknown,
  layers: (Attributes | undefined)[],
  time = now(),
  error?: unknown,
): void {
  const { settings, scrubber } = client;
  const isFailure = level === 'error' || level === 'fatal';
  if (!isFailure && Math.random() >= settings.logSampleRate) return client.transport.lose('logs', 'sampled');

  const attributes: Attributes = {};
  for (const layer of [settings.attributes, ...layers]) if (layer) Object.assign(attributes, clean(layer, scrubber));
  const { traceId, spanId } = client.here().trace ?? {};
  const entry: LogEntry = { time, level, message: describe(message, scrubber), attributes, traceId, spanId };
  if (isFailure) {
    const errors = layers.flatMap((layer) => [layer?.error, layer?.err, layer?.exception]);
    entry.eventId = captureLog(client, entry, [error, ...errors].find(isError));
  }
  client.submit('logs', entry);
}

/** The server would make this event itself, but without the scope, and a second one if the error is also thrown on. */
function captureLog(client: Client, entry: LogEntry, error: Error | undefined): string | undefined {
  const extra = { ...entry.attributes, error: undefined, err: undefined, exception: undefined };
  const draft = { level: entry.level, message: entry.message, extra: entry.attributes };
  if (error) return captureThrown(client, error, { type: 'log', handled: true }, { ...draft, extra });
  // Only the server can read a stack that comes as text.
  if (!/\\n +at /.test(JSON.stringify(entry))) return captureEvent(client, draft);
}
