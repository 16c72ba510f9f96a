import type { Line } from './lines';
import type { Call } from './thrown';

/** A run of frames and the other lines that came before it. */
export interface Block {
  above: Line[];
  calls: Call[];
}

interface Grammar {
  readCall(text: string): Call | undefined;
  /** A line among the frames that is none itself, such as `... 12 more`. */
  isFiller?(text: string): boolean;
  /** A line that begins an exception even though the one before had no frames, such as `Caused by:`. */
  startsBlock?(text: string): boolean;
}

/** Cuts a text into blocks, for the languages that print a heading and then a frame on each line. */
export function splitBlocks(lines: Line[], grammar: Grammar): Block[] {
  let block: Block = { above: [], calls: [] };
  const blocks = [block];
  for (const line of lines) {
    const call = grammar.readCall(line.text);
    if (call) {
      block.calls.push(call);
      continue;
    }
    const isOpen = block.above.length > 0 && block.calls.length === 0;
    if (line.text === '' ? !isOpen : grammar.isFiller?.(line.text)) continue;
    if (block.calls.length > 0 || (isOpen && grammar.startsBlock?.(line.text))) {
      block = { above: [], calls: [] };
      blocks.push(block);
    }
    block.above.push(line);
  }
  return blocks;
}
