import { Decompress } from 'fzstd';
import { PayloadError, tooLarge } from './payload-error';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
const RLE_BLOCK = 1;
const MAX_FRAMES = 64;
/** The decoder shifts its whole window for each block. This allows a request of full size at the usual 8 MiB. */
const MAX_BYTES_SHIFTED = 2 ** 31;

/** Node 20 has no zstd of its own. */
export function unzstd(body: Buffer, maxBytes: number): Buffer {
  assertAffordable(body, maxBytes);
  const chunks: Uint8Array[] = [];
  let size = 0;
  new Decompress((chunk) => {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge('The decompressed request', maxBytes);
    chunks.push(chunk);
  }).push(body, true);
  return Buffer.concat(chunks);
}

/** The decoder allocates whatever a header asks for, so read the headers first (RFC 8878, section 3.1). */
function assertAffordable(body: Buffer, maxBytes: number): void {
  let shifted = 0;
  for (let offset = 0, frames = 1; offset < body.length; frames++) {
    if (frames > MAX_FRAMES) throw new PayloadError('too_large', `The body has more than ${MAX_FRAMES} zstd frames.`);
    if (body.readUInt32LE(offset) >>> 4 === SKIPPABLE_MAGIC) {
      offset += 8 + body.readUInt32LE(offset + 4);
      continue;
    }
    const frame = readFrameHeader(body, offset);
    if (frame.window > maxBytes) throw tooLarge('The zstd window of the decompressed request', maxBytes);
    offset = frame.end;
    for (let last = false; !last;) {
      const header = body.readUIntLE(offset, 3);
      last = (header & 1) === 1;
      offset += 3 + (((header >> 1) & 3) === RLE_BLOCK ? 1 : header >> 3);
      shifted += Math.max(frame.window, 2 ** 17);
      if (shifted > MAX_BYTES_SHIFTED) throw tooLarge('The decompressed request', maxBytes);
    }
    offset += frame.checksumBytes;
  }
}

function readFrameHeader(body: Buffer, start: number): { window: number; checksumBytes: number; end: number } {
  if (body.readUInt32LE(start) !== FRAME_MAGIC) throw new Error('not a zstd frame');
  const flags = body.readUInt8(start + 4);
  const singleSegment = (flags & 0x20) !== 0;
  const sizeAt = start + (singleSegment ? 5 : 6) + ((1 << (flags & 3)) >> 1);
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : Number(singleSegment);
  const descriptor = body.readUInt8(start + 5);
  const window = singleSegment
    ? Number(sizeBytes === 8 ? body.readBigUInt64LE(sizeAt) : body.readUIntLE(sizeAt, sizeBytes))
    : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  return { window, checksumBytes: flags & 4, end: sizeAt + sizeBytes };
}
