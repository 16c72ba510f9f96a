// A message is a batch: one JSON item a line.
import { deflateSync, inflateSync } from 'node:zlib';
import { headers as newHeaders, type MsgHdrs } from 'nats';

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

export function isFromNewerRelease({ headers }: WireMessage): boolean {
  return Number(headers?.get(VERSION_HEADER)) > Number(VERSION);
}

export function decodeMessage({ data, headers }: WireMessage): string[] {
  const bytes = headers?.get(ENCODING_HEADER) === 'deflate' ? inflateSync(data) : data;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString().split('\n');
}
