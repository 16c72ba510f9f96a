import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { unwrap } from '@errata/api-client';
import { send, type ProjectConnection } from '../server';

const BATCH_LINES = 10_000;
const BATCH_CHARACTERS = 4_000_000;
/** Lines from a running program go out at least this often. */
const LINGER_MS = 1000;
const ATTEMPTS = 30;

interface Totals {
  accepted: number;
  rejected: number;
}

export async function sendLines(
  project: ProjectConnection,
  input: Readable,
  origin: Record<string, string | undefined>,
): Promise<Totals> {
  const given = Object.entries(origin).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const url = `${project.url}/api/v1/ingest/lines?${new URLSearchParams(given).toString()}`;
  const key = await ingestKey(project);
  const totals = { accepted: 0, rejected: 0 };
  for await (const lines of batches(decode(input))) {
    const { accepted = 0, rejected = 0 } = await post(url, key, lines.join('\n')).catch((error: Error) => {
      throw new Error(`${error.message} ${totals.accepted} logs had been sent before that.`);
    });
    totals.accepted += accepted;
    totals.rejected += rejected;
  }
  return totals;
}

/** A secret key may send by itself. A personal token may not, but it can look up the public key. */
async function ingestKey({ api, path, token }: ProjectConnection): Promise<string> {
  if (!token.startsWith('errata_pat_')) return token;
  return (await unwrap(api.GET('/api/v1/projects/{projectId}', { params: { path } }))).publicKey;
}

/** UTF-8, unless a byte-order mark says UTF-16, as it does after a redirection in Windows PowerShell. */
async function* decode(input: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of input) {
    decoder ??= new TextDecoder({ fffe: 'utf-16le', feff: 'utf-16be' }[chunk.toString('hex', 0, 2)]);
    yield decoder.decode(chunk, { stream: true });
  }
  yield decoder?.decode() ?? '';
}

async function* batches(texts: AsyncGenerator<string>): AsyncGenerator<string[]> {
  let [lines, characters, partial] = [[] as string[], 0, ''];
  let due: Promise<undefined> | undefined;
  for (let reading = texts.next(); ;) {
    const read = await (due ? Promise.race([reading, due]) : reading);
    if (read?.done) break;
    if (read) {
      reading = texts.next();
      const pieces = (partial + read.value).split('\n');
      // The server would cut a longer line anyway.
      partial = (pieces.pop() ?? '').slice(0, BATCH_CHARACTERS);
      lines = lines.concat(pieces);
      characters += read.value.length;
      due ??= sleep(LINGER_MS, undefined, { ref: false });
    }
    if (read && lines.length < BATCH_LINES && characters < BATCH_CHARACTERS) continue;
    while (lines.length > 0) yield lines.splice(0, BATCH_LINES);
    [characters, due] = [0, undefined];
  }
  if (lines.length > 0 || partial) yield [...lines, partial];
}

async function post(url: string, key: string, text: string): Promise<Partial<Totals>> {
  const options = { method: 'POST', body: gzipSync(text), headers: { 'x-api-key': key, 'content-encoding': 'gzip' } };
  for (let attempt = 1; ; attempt++) {
    const response = await send(new Request(url, options));
    const reply = (await response.json().catch(() => ({}))) as Partial<Totals> & { detail?: string };
    if (response.ok) return reply;
    const wait = Number(response.headers.get('retry-after') ?? 1);
    if (![429, 503].includes(response.status) || attempt === ATTEMPTS || !(wait <= 60)) {
      throw new Error(reply.detail ?? `The server answered ${response.status}.`);
    }
    await sleep(wait * 1000);
  }
}
