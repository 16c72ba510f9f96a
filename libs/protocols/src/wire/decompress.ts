import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { LIMITS } from '@errata/model';
import { PayloadError, tooLarge } from './payload-error';
import { unzstd } from './zstd';

const bounded = { maxOutputLength: LIMITS.requestBytes };
const gunzip = promisify(zlib.gunzip);
const inflate = promisify(zlib.inflate);
const inflateRaw = promisify(zlib.inflateRaw);
const unbrotli = promisify(zlib.brotliDecompress);

const decoders = new Map<string, (body: Buffer) => Buffer | Promise<Buffer>>([
  ['identity', (body) => body],
  ['gzip', (body) => gunzip(body, bounded)],
  ['x-gzip', (body) => gunzip(body, bounded)],
  // The standard asks for a zlib wrapper, but some clients leave it out.
  ['deflate', (body) => (hasZlibHeader(body) ? inflate(body, bounded) : inflateRaw(body, bounded))],
  ['br', (body) => unbrotli(body, bounded)],
  ['zstd', (body) => unzstd(body, LIMITS.requestBytes)],
]);

/** Undoes a Content-Encoding, and gives up as soon as the output passes the request limit. */
export async function decompress(body: Buffer, contentEncoding: string | undefined): Promise<Buffer> {
  const encoding = contentEncoding?.trim().toLowerCase() || undeclaredEncoding(body);
  const decode = decoders.get(encoding);
  if (!decode) {
    const message = `Content-Encoding "${encoding.slice(0, 40)}" is not supported: use gzip, deflate, br or zstd.`;
    throw new PayloadError('unknown_encoding', message);
  }
  try {
    return await decode(body);
  } catch (error) {
    if (error instanceof PayloadError) throw error;
    if (error instanceof RangeError && 'code' in error && error.code === 'ERR_BUFFER_TOO_LARGE') {
      throw tooLarge('The decompressed request', LIMITS.requestBytes);
    }
    throw new PayloadError('malformed', `The body is not valid ${encoding} data.`);
  }
}

/** Tunnels often forward a compressed body without its header. */
function undeclaredEncoding(body: Buffer): string {
  if (body[0] === 0x1f && body[1] === 0x8b) return 'gzip';
  return body[0] === 0x78 && hasZlibHeader(body) ? 'deflate' : 'identity';
}

function hasZlibHeader(body: Buffer): boolean {
  return body.length >= 2 && (body.readUInt8(0) & 0x0f) === 8 && body.readUInt16BE(0) % 31 === 0;
}
