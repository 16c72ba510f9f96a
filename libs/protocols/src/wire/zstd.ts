// Node 20 has no zstd of its own. The decoder allocates whatever a header asks for, and cannot be paused, so the
// framing (RFC 8878, section 3.1) is read here, and it is given one block at a time.
import { Decompress } from 'fzstd';
import type { ByteReader } from './byte-reader';
import { PayloadError, tooLarge } from './payload-error';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const MAX_HEADER_BYTES = 18;
const RLE_BLOCK = 1;
const BLOCK_BYTES = 2 ** 17;
const MAX_FRAMES = 64;
const MAX_WINDOW_BYTES = 32 * 2 ** 20;
/** The decoder shifts its whole window for each block. This allows output of full size at the usual 8 MiB. */
const SHIFTS_PER_BYTE = 100;

interface FrameHeader {
  length: number;
  window: number;
  checksumBytes: number;
}

/** Gives a chunk for each block. */
export async function* unzstd(input: ByteReader, maxBytes: number): AsyncGenerator<Buffer> {
  const maxWindow = Math.min(maxBytes, MAX_WINDOW_BYTES);
  let size = 0;
  let shifted = 0;
  for (let frames = 1; (await input.peek(1)).length > 0; frames++) {
    if (frames > MAX_FRAMES) throw new PayloadError('too_large', `The body has more than ${MAX_FRAMES} zstd frames.`);
    const start = await input.peek(MAX_HEADER_BYTES);
    if (asZstd(() => start.readUInt32LE(0)) >>> 4 === SKIPPABLE_MAGIC) {
      await input.pass(8 + asZstd(() => start.readUInt32LE(4)));
      continue;
    }
    const header = asZstd(() => readFrameHeader(start));
    if (header.window > maxWindow) throw tooLarge('The zstd window of the decompressed request', maxWindow);
    for await (const block of blocksOf(input, header)) {
      size += block.length;
      shifted += Math.max(header.window, BLOCK_BYTES);
      if (size > maxBytes || shifted > maxBytes * SHIFTS_PER_BYTE) throw tooLarge('The decompressed request', maxBytes);
      yield block;
    }
  }
}

async function* blocksOf(input: ByteReader, { length, checksumBytes }: FrameHeader): AsyncGenerator<Buffer> {
  const output: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => output.push(chunk));
  for (let isLast = false, lead = length; !isLast; lead = 0) {
    const start = await input.peek(lead + 3);
    const header = asZstd(() => start.readUIntLE(lead, 3));
    isLast = (header & 1) === 1;
    const contentBytes = ((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3;
    const block = await input.read(lead + 3 + contentBytes + (isLast ? checksumBytes : 0));
    asZstd(() => void decoder.push(block, isLast));
    yield Buffer.concat(output.splice(0));
  }
}

function readFrameHeader(bytes: Buffer): FrameHeader {
  if (bytes.readUInt32LE(0) !== FRAME_MAGIC) throw new Error('not a zstd frame');
  const flags = bytes.readUInt8(4);
  const singleSegment = (flags & 0x20) !== 0;
  const sizeAt = (singleSegment ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(singleSegment);
  const descriptor = bytes.readUInt8(5);
  const window = singleSegment
    ? Number(sizeBytes === 8 ? bytes.readBigUInt64LE(sizeAt) : bytes.readUIntLE(sizeAt, sizeBytes))
    : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  return { length: sizeAt + sizeBytes, window, checksumBytes: flags & 4 };
}

/** Blames the data for a failure. One of the stream that brings the data must pass as it is. */
function asZstd<Result>(read: () => Result): Result {
  try {
    return read();
  } catch {
    throw new PayloadError('malformed', 'The body is not valid zstd data.');
  }
}
