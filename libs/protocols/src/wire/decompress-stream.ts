import { pipeline, Readable, type Transform } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import zlib from 'node:zlib';
import { ByteReader, type Chunks } from './byte-reader';
import { encodingsOf, hasZlibHeader, notValid, type Encoding } from './encodings';
import { tooLarge } from './payload-error';
import { unzstd } from './zstd';

const CHUNK_BYTES = 64 * 1024;

interface Options {
  contentEncoding: string | undefined;
  maxBytes: number;
  /** The chunks are only the beginning of a body. */
  isPartial?: boolean;
}

/** Undoes the Content-Encoding of an envelope piece by piece, so that neither all of it is held nor the thread kept. */
export async function* decompressStream(chunks: Chunks, options: Options): AsyncGenerator<Buffer> {
  const input = new ByteReader(chunks);
  let output = input.rest();
  for (const encoding of encodingsOf(await input.peek(4), options.contentEncoding))
    output = undo(encoding, new ByteReader(output), options);
  yield* output;
}

async function* undo(encoding: Encoding, input: ByteReader, options: Options): AsyncGenerator<Buffer> {
  const start = await input.peek(16);
  // A proxy or a tunnel has decompressed the body, and passed the header on all the same.
  if (/^\s*\{\s*["}]/.test(start.toString('latin1'))) yield* input.rest();
  else if (encoding === 'zstd') yield* oneATurn(unzstd(input, options.maxBytes));
  else yield* through(zlibDecoder(encoding, start, options), encoding, input, options);
}

async function* oneATurn(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    yield chunk;
    await nextTurn();
  }
}

function zlibDecoder(encoding: Exclude<Encoding, 'zstd'>, start: Buffer, { isPartial }: Options): Transform {
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants;
  const finishFlush = isPartial ? (encoding === 'br' ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH) : undefined;
  const options = { chunkSize: CHUNK_BYTES, finishFlush };
  if (encoding === 'br') return zlib.createBrotliDecompress(options);
  if (encoding === 'gzip') return zlib.createGunzip(options);
  return hasZlibHeader(start) ? zlib.createInflate(options) : zlib.createInflateRaw(options);
}

async function* through(
  decoder: Transform,
  encoding: Encoding,
  input: ByteReader,
  { maxBytes }: Options,
): AsyncGenerator<Buffer> {
  // A failure on either side comes out of the decoder.
  pipeline(Readable.from(input.rest(), { objectMode: false }), decoder, () => {});
  let size = 0;
  try {
    for await (const chunk of decoder as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) throw tooLarge('The decompressed request', maxBytes);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof Error && 'errno' in error ? notValid(encoding) : error;
  }
}
