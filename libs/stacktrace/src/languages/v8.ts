import { splitBlocks } from '../blocks';
import { findHeader, readHeader, type Header } from '../header';
import type { Line } from '../lines';
import { openingBracket, readLocation } from '../location';
import { newThrown, type Call, type Language, type Thrown } from '../thrown';

const NO_FILE = /^(?:native|<anonymous>|unknown location|index \d+)$/;
const TIME_OF_DAY = /(?:^|\s|\dT)\d{1,2}$/;
/** `console.error` prints `[cause]`; pino and VError print the words. */
const CAUSE = /^(?:\[cause]|caused by): /i;
const MEMBERS = /^\[?errors]?: \[$/;

export const v8: Language = {
  platform: 'javascript',
  recognises: (text) => readCall(text) !== undefined,
  parse,
};

function readCall(text: string): Call | undefined {
  if (!text.startsWith('at ')) return undefined;
  // `console.error` goes on to the error's properties, or to the next error, on the line of the last frame.
  const body = text.replace(/^at (?:async )?|(?: \{|,)$/g, '');
  if (!body.endsWith(')')) return readPlace(body);
  const balanced = openingBracket(body);
  const open = body[balanced - 1] === ' ' ? balanced : body.indexOf(' (') + 1;
  const place = open > 0 ? readPlace(body.slice(open + 1, -1)) : undefined;
  return place && { ...place, function: body.slice(0, open - 1).replace(/^new | \[as [^[\]]*]$/g, '') };
}

function readPlace(text: string): Call | undefined {
  if (NO_FILE.test(text)) return { file: text === '<anonymous>' ? text : undefined };
  if (/^wasm:\/\/|:wasm-function\[\d+]/.test(text)) return { file: text.replace(/:0x[\da-f]+$/, '') };
  const place = readLocation(text.startsWith('eval at ') ? text.slice(text.lastIndexOf(', ') + 2) : text);
  const { file = '', line, column } = place;
  const isPlace = column === undefined ? /\.[cm]?[jt]sx?$/.test(file) : !TIME_OF_DAY.test(file);
  return line !== undefined && isPlace ? place : undefined;
}

interface Open {
  thrown: Thrown;
  indent: number;
  listsMembers?: boolean;
}

function parse(lines: Line[]): Thrown[] {
  const traces: Thrown[] = [];
  const open: Open[] = [];
  const blocks = splitBlocks(lines, {
    readCall,
    isFiller: (text) => /^\.\.\. \d+ lines? matching|^-{4,}$|^at /.test(text),
    startsBlock: (text) => CAUSE.test(text) || MEMBERS.test(text),
  });
  for (const { above, calls } of blocks) {
    const [first, ...rest] = above;
    const isCause = first !== undefined && CAUSE.test(first.text);
    const startsMembers = first !== undefined && MEMBERS.test(first.text);
    const isHeader = open.length === 0 && blocks.length > 1 && first !== undefined;
    if (calls.length === 0 && !isCause && !isHeader) continue;

    const header = isCause ? { ...causeHeader(first, rest, calls), indent: first.indent } : findHeader(above);
    const thrown = { ...newThrown(header), calls };
    // An indented error is a property of the nearest one that is indented less.
    const isProperty = !isCause || first.text.startsWith('[');
    while (isProperty && open.length > 1 && (open.at(-1)?.indent ?? 0) >= header.indent) open.pop();
    const parent = open.at(-1);
    if (parent && startsMembers) parent.listsMembers = true;

    if (parent && isCause) parent.thrown.cause ??= thrown;
    else if (parent?.listsMembers && header.indent > parent.indent) parent.thrown.members.push(thrown);
    else {
      traces.push(thrown);
      open.length = 0;
    }
    open.push({ thrown, indent: header.indent });
  }
  return traces;
}

/** A cause without a stack is printed in brackets, or as the plain value that it is, and other properties follow. */
function causeHeader(first: Line, rest: Line[], calls: Call[]): Header {
  const text = first.text.replace(CAUSE, '');
  return calls.length > 0 ? readHeader(text, rest) : readHeader(text.replace(/^\[|]?(?: \{|,)?$/g, ''));
}
