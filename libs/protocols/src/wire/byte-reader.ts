export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

const NEWLINE = 0x0a;

/** Reads a stream by its content, wherever its chunks happen to be cut. Each method gives less where the stream ends. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Buffer> | Iterator<Buffer>;
  private buffered: Buffer = Buffer.alloc(0);

  constructor(chunks: Chunks) {
    this.chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** Leaves the bytes to be read again. */
  async peek(length: number): Promise<Buffer> {
    while (this.buffered.length < length && (await this.fill()));
    return this.buffered.subarray(0, length);
  }

  async read(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    await this.pass(length, (piece) => pieces.push(piece));
    return Buffer.concat(pieces);
  }

  /** Hands on so many bytes without gathering them, and gives how many there were. */
  async pass(length: number, visit?: (piece: Buffer) => unknown): Promise<number> {
    let left = length;
    await this.passUntil((piece) => ((left -= piece.length) <= 0 ? piece.length + left : -1), visit);
    return length - Math.max(0, left);
  }

  /** Hands on a line, with its newline. */
  passLine(visit?: (piece: Buffer) => unknown): Promise<void> {
    return this.passUntil((piece) => piece.indexOf(NEWLINE) + 1 || -1, visit);
  }

  /** `endIn` gives the offset in a piece at which to stop, or -1 to go on. */
  async passUntil(endIn: (piece: Buffer) => number, visit?: (piece: Buffer) => unknown): Promise<void> {
    do {
      const piece = this.buffered;
      const end = endIn(piece);
      this.buffered = piece.subarray(end === -1 ? piece.length : end);
      visit?.(end === -1 ? piece : piece.subarray(0, end));
      if (end !== -1) return;
    } while (await this.fill());
  }

  async *rest(): AsyncGenerator<Buffer> {
    while (this.buffered.length > 0 || (await this.fill())) {
      const piece = this.buffered;
      this.buffered = Buffer.alloc(0);
      yield piece;
    }
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async fill(): Promise<boolean> {
    const next = await this.chunks.next();
    if (next.done) return false;
    this.buffered = this.buffered.length === 0 ? next.value : Buffer.concat([this.buffered, next.value]);
    return true;
  }
}
