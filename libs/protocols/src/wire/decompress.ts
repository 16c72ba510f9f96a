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
  ['gzip', (body) => gunzip(body, bounded)],
  ['x-gzip', (body) => gunzip(body, bounded)],
  // The standard asks for a zlib wrapper, but some clients leave it out.
  ['deflate', (body) => (hasZlibHeader(body) ? inflate(body, bounded) : inflateRaw(body, bounded))],
  ['br', (body) => unbrotli(body, bounded)],
  ['zstd', (body) => unzstd(body, LIMITS.requestBytes)],
]);

/** Clients put these in the header to mean that there is no compression. */
const NO_ENCODING = /^(?:|identity|none|utf-?8)$/;
const MAX_ENCODINGS = 2;

/** Undoes a Content-Encoding, and gives up as soon as the output passes the request limit. */
export async function decompress(body: Buffer, contentEncoding: string | undefined): Promise<Buffer> {
  const declared = (contentEncoding ?? '')
    .split(',')
    .map((name) => name.trim().toLowerCase())
    .filter((name) => !NO_ENCODING.test(name));
  if (declared.length > MAX_ENCODINGS) {
    throw new PayloadError('unknown_encoding', `Content-Encoding may name at most ${MAX_ENCODINGS} encodings.`);
  }
  let bytes = body;
  for (const encoding of declared.length > 0 ? declared.reverse() : undeclaredEncoding(body)) {
    bytes = await undo(encoding, bytes);
  }
  return bytes;
}

async function undo(encoding: string, body: Buffer): Promise<Buffer> {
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
    // A proxy or a tunnel has decompressed the body, and passed the header on all the same.
    if (/^\s*(?:\{\s*["}]|\[\s*\{)/.test(body.toString('latin1', 0, 16))) return body;
    throw new PayloadError('malformed', `The body is not valid ${encoding} data.`);
  }
}

/** Tunnels often forward a compressed body without its header. */
function undeclaredEncoding(body: Buffer): string[] {
  const magic = body.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) return ['gzip'];
  if (magic === '28b52ffd') return ['zstd'];
  return magic.startsWith('78') && hasZlibHeader(body) ? ['deflate'] : [];
}

function hasZlibHeader(body: Buffer): boolean {
  return body.length >= 2 && (body.readUInt8(0) & 0x0f) === 8 && body.readUInt16BE(0) % 31 === 0;
}
