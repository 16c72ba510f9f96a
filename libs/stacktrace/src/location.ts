import type { Call } from './thrown';

const LINE_AND_COLUMN = /:(\d{1,10})(?::(\d{1,10}))?$/;

/** Reads `file`, `file:line` or `file:line:column`. */
export function readLocation(text: string): Pick<Call, 'file' | 'line' | 'column'> {
  const match = LINE_AND_COLUMN.exec(text);
  if (!match) return { file: text };
  return { file: text.slice(0, match.index), line: Number(match[1]), column: match[2] ? Number(match[2]) : undefined };
}

/** The index of the bracket that the text's last character closes, or -1. */
export function openingBracket(text: string): number {
  if (!text.endsWith(')')) return -1;
  let depth = 0;
  for (let index = text.length - 1; index >= 0; index--) {
    if (text[index] === ')') depth++;
    else if (text[index] === '(' && --depth === 0) return index;
  }
  return -1;
}
