import { toLine, type Line } from '../lines';
import type { Language, Thrown } from '../thrown';
import { PythonChain, readPythonCall } from './python-chain';

const MARGIN = /^(?:\||\+(?= Exception Group)) ?/;
const FIRST_MEMBER = /^\+-\+-+ 1 -+$/;
const NEXT_MEMBER = /^\+-+ (?:\d+|\.\.\.) -+$/;

export const python: Language = {
  platform: 'python',
  recognises: (text) => readPythonCall(text.replace(/^\|\s*/, '')) !== undefined,
  parse,
};

/** One member of an exception group, drawn in a box whose left edge is at `column`. */
interface Box {
  group: Thrown | undefined;
  column: number;
  chain: PythonChain;
}

/** Takes the boxes of exception groups apart. What is inside each, and outside all of them, is an ordinary chain. */
function parse(lines: Line[]): Thrown[] {
  const all: Thrown[] = [];
  const outside = new PythonChain(all);
  const boxes: Box[] = [];
  const chain = (): PythonChain => boxes.at(-1)?.chain ?? outside;
  const closeBoxesRightOf = (column: number): Box | undefined => {
    let closed: Box | undefined;
    while ((boxes.at(-1)?.column ?? -1) > column) {
      closed = boxes.pop();
      const member = closed?.chain.latest;
      if (member) closed?.group?.members.push(member);
    }
    return closed;
  };

  for (const line of lines) {
    const { text, indent } = line;
    const margin = MARGIN.exec(text);
    if (FIRST_MEMBER.test(text)) {
      closeBoxesRightOf(indent);
      boxes.push({ group: chain().latest, column: indent + 2, chain: new PythonChain(all) });
    } else if (NEXT_MEMBER.test(text)) {
      const group = closeBoxesRightOf(indent - 1)?.group;
      boxes.push({ group, column: indent, chain: new PythonChain(all) });
    } else if (/^\+-+$/.test(text)) {
      closeBoxesRightOf(indent - 1);
      chain().endMessage();
    } else {
      closeBoxesRightOf(margin ? indent : -1);
      chain().read(margin ? toLine(text.slice(margin[0].length)) : line);
    }
  }
  closeBoxesRightOf(-1);
  // Only `faulthandler` prints the throw site first.
  const isReversed = !lines.some(({ text }) => text.endsWith('(most recent call first):'));
  if (isReversed) for (const thrown of all) thrown.calls.reverse();
  return outside.traces();
}
