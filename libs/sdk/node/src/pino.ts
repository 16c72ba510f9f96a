import './shared-slot';
import { Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';

import { activeClient, isWanted, withClient, writeLog, type Attributes, type Level } from '@errata/sdk-core';
import { startClient, type Options } from './init';

/** By the tens of pino's numbers, and by its labels. */
const LEVELS: Level[] = ['debug', 'debug', 'debug', 'info', 'warning', 'error', 'fatal'];
const LABELS = ['', 'trace', 'debug', 'info', 'warn', 'error', 'fatal'];

/**
 * A destination for pino. Passed to `pino()`, it uses the client of `init`, so that logs carry the request's trace and
 * errors its scope. Named as a transport's `target`, it runs on pino's thread, with a client of its own made from `options`.
 */
export function errataTransport(options?: Options): Writable {
  const client = options && !activeClient() ? startClient(withoutPinos(options)) : undefined;
  const decoder = new StringDecoder();
  let unfinished = '';

  const stream: Writable & { lastObj?: Attributes } = new Writable({
    decodeStrings: false,
    write(chunk: string | Buffer, _encoding, done) {
      const lines = (unfinished + decoder.write(chunk)).split('\n');
      unfinished = lines.pop() ?? '';
      const logged = stream.lastObj;
      stream.lastObj = undefined;
      for (const line of lines) if (line.trim()) sendLine(line, logged);
      done();
    },
    destroy(error, done) {
      void Promise.resolve(client?.close()).then(() => done(error));
    },
  });
  // Has pino set `lastObj` to what was logged, whose error is the very one that may also be thrown and captured.
  return Object.assign(stream, { [Symbol.for('pino.metadata')]: true });
}

// Where pino looks for a target.
export default errataTransport;

/** pino adds options of its own to a target's. */
function withoutPinos(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !/^(?:\$|pino)/.test(name)));
}

function sendLine(line: string, logged: Attributes | undefined): void {
  withClient((client) => {
    const { level: given, time, msg, ...attributes } = parseLine(line);
    const tens =
      typeof given === 'number' ? Math.min(Math.floor(given / 10), 6) : LABELS.indexOf(String(given).toLowerCase());
    const level = LEVELS[tens] ?? 'info';
    if (!isWanted(level, client.settings)) return;
    const error = logged?.err ?? logged?.error ?? logged?.exception;
    // On this thread the SDK's clock is the same, and finer. pino's other spellings of the time are not epoch milliseconds.
    const loggedAt = !logged && typeof time === 'number' && time > 1e12 ? time : undefined;
    writeLog(client, level, msg ?? attributes.message ?? '', [attributes], loggedAt, error);
  });
}

function parseLine(line: string): Attributes {
  try {
    return { ...(JSON.parse(line) as Attributes) };
  } catch {
    return { msg: line };
  }
}
