import readline from 'node:readline';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, unwrap } from '@errata/api-client';
import type { ProjectConnection } from '../server';

const RECONNECT_MS = 1000;

type Message<Log> = { log: Log } | { notice: string };

/** Reads the live tail for ever. Once it has worked, it outlasts a lost connection and says that it may have a gap. */
export async function* follow<Log>({ api, path }: ProjectConnection, query: string): AsyncGenerator<Message<Log>> {
  for (let hasConnected = false; ; await sleep(RECONNECT_MS)) {
    try {
      const params = { path, query: { query } };
      const body = await unwrap(api.GET('/api/v1/projects/{projectId}/logs/tail', { params, parseAs: 'stream' }));
      yield { notice: hasConnected ? 'Reconnected; a search finds what came in between.' : 'Waiting for logs…' };
      hasConnected = true;
      yield* readEvents<Log>(Readable.from(body ?? []));
    } catch (error) {
      if (!hasConnected || (error instanceof ApiError && error.status < 500)) throw error;
    }
  }
}

async function* readEvents<Log>(input: Readable): AsyncGenerator<Message<Log>> {
  let event = '';
  for await (const line of readline.createInterface({ input })) {
    if (line.startsWith('event: ')) event = line.slice('event: '.length);
    if (!line.startsWith('data: ')) continue;
    const data: unknown = JSON.parse(line.slice('data: '.length));
    if (event === 'log') yield { log: data as Log };
    if (event === 'missed') yield { notice: `Missed ${(data as { count: number | null }).count ?? 'some'} logs.` };
  }
}
