// A message is a batch: one JSON item a line.
import { deflateSync, inflateSync } from 'node:zlib';
import { headers as newHeaders, type MsgHdrs } from '@nats-io/transport-node';

/** Whatever the server allows. */
export const MAX_MESSAGE_BYTES = 4 * 1024 * 1024;
/** More than can be left over in a file's last block on a full disk. */
const FILLER_BYTES = 64 * 1024;
const VERSION = '1';
const VERSION_HEADER = 'Errata-Version';
const ENCODING_HEADER = 'Errata-Encoding';

export interface WireMessage {
  data: Uint8Array;
  headers?: MsgHdrs;
}

/** Compresses only what would not fit otherwise: NATS's default limit is below the largest event. */
export function encodeMessage(lines: string[], maxBytes: number): Required<WireMessage> {
  const headers = newHeaders();
  headers.set(VERSION_HEADER, VERSION);
  const data = Buffer.from(lines.join('\n'));
  if (data.length <= maxBytes) return { data, headers };
  headers.set(ENCODING_HEADER, 'deflate');
  return { data: deflateSync(data), headers };
}

/** Holds no item. It shows whether a stream can be written to. */
export function fillerMessage(): Required<WireMessage> {
  return encodeMessage([' '.repeat(FILLER_BYTES)], FILLER_BYTES);
}

export function isFromNewerRelease({ headers }: WireMessage): boolean {
  return Number(headers?.get(VERSION_HEADER)) > Number(VERSION);
}

export function decodeMessage({ data, headers }: WireMessage): string[] {
  const bytes = headers?.get(ENCODING_HEADER) === 'deflate' ? inflateSync(data) : data;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    .toString()
    .split('\n')
    .filter((line) => /\S/.test(line));
}

/** Only Errata's own services write to these streams, so the shape is trusted; a wrong one fails in `handle`. */
export function parseItem<Item>(line: string): Item | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null ? (value as Item) : undefined;
  } catch {
    return undefined;
  }
}
