import { startsLogRecord, type Line } from './lines';

export interface Header {
  type?: string;
  value?: string;
}

/** Node puts a code after the type, and .NET an HRESULT. */
const TYPE_AND_MESSAGE = /^([\p{L}_$][\p{L}\d_$.+`]*)(?: \[\w+\]| \((?:0x[\dA-F]+|-?\d+)\)|\[\S*\])?(?::(?: |$)|$)/u;
const WORD = /(?<![\w$.])[A-Za-z_$][\w$.+`]*(?=(?: \[\w+]| \(\w+\))?(?::|$))/g;
const NAMED_LIKE_AN_ERROR = /(?:Error|Exception|Throwable|Failure|Fault|Warning)(?:`\d)?$|^(?:[a-z]\w*\.){2,}[A-Z]/;

/** Reads `Type: message`, with the rest of the message on the lines that follow. */
export function readHeader(text: string, rest: Line[] = []): Header {
  const match = TYPE_AND_MESSAGE.exec(text);
  const value = [text.slice(match?.[0].length), ...rest.map((line) => line.text)].join('\n');
  return { type: match?.[1], value };
}

/** Finds the exception among the lines above a stack, which may begin with a logger's own words. */
export function findHeader(above: Line[]): Header & { indent: number } {
  const record = above.findLastIndex(({ text }) => startsLogRecord(text));
  const lines = above.slice(Math.max(record, 0));
  const [index, column] = headerAtStartOfLine(lines) ?? headerWithinLine(lines) ?? unusualHeader(lines);
  const line = lines[index];
  if (!line) return { indent: 0 };
  return { ...readHeader(line.text.slice(column), lines.slice(index + 1)), indent: line.indent };
}

type Position = [line: number, column: number];

function headerAtStartOfLine(lines: Line[]): Position | undefined {
  const isHeader = ({ text }: Line): boolean => NAMED_LIKE_AN_ERROR.test(TYPE_AND_MESSAGE.exec(text)?.[1] ?? '');
  const first = lines.find(isHeader);
  const last = lines.at(-1);
  if (!first || !last) return undefined;
  // A message that quotes other exceptions indents them. A logger's `Error: it failed` does not.
  return [isHeader(last) && last.indent <= first.indent ? lines.length - 1 : lines.indexOf(first), 0];
}

function headerWithinLine(lines: Line[]): Position | undefined {
  for (const [index, { text }] of lines.entries()) {
    for (const word of text.matchAll(WORD)) {
      if (NAMED_LIKE_AN_ERROR.test(word[0])) return [index, word.index];
    }
  }
  return undefined;
}

function unusualHeader(lines: Line[]): Position {
  const typed = lines.findLastIndex(({ text }) => /^[A-Z][\w$.]*: /.test(text));
  return [typed >= 0 ? typed : lines.findLastIndex(({ text }) => text !== ''), 0];
}
