import { splitBlocks, type Block } from '../blocks';
import { findHeader, readHeader } from '../header';
import { startsLogRecord, type Line } from '../lines';
import { newThrown, type Call, type Language, type Thrown } from '../thrown';

/** Logback and Log4j add the jar after the bracket. */
const FRAME = /^at ([^()]+)\(([^()]*)\)(?: ?~?\[[^[\]]*])?$/;
const SOURCE =
  /^(?:Native Method|Unknown Source|<generated>|([^\s:]+\.\w+|SourceFile))?(?::(-?\d+))?$|^([\w$ -]*):(\d+)$/;
const LABEL = /^(Caused by|Suppressed|Wrapped by): /;
const OMITTED = /^\.\.\. ?\d+ (?:more|common frames|lines|frames)/;

export const jvm: Language = {
  platform: 'java',
  recognises: (text) => readCall(text) !== undefined,
  parse,
};

function readCall(text: string): Call | undefined {
  const [, name, source] = FRAME.exec(text) ?? [];
  const place = source ? SOURCE.exec(source) : null;
  if (!name || !place) return undefined;
  const file = place[1] ?? place[3];
  // Maven puts a space before the bracket, as V8 does.
  if (name.endsWith(' ') && !/\.(?:java|kt|scala|groovy)\b|^Native |^Unknown /.test(source ?? '')) return undefined;

  // A class loader and a module end in a slash. So does a hidden class's name, before its address.
  const qualified = name.trimEnd().replace(/^(?:[^/$]*\/(?!0x)){1,2}/, '');
  const dot = qualified.lastIndexOf('.');
  if (dot < 0) return undefined;
  return {
    module: qualified.slice(0, dot),
    function: qualified.slice(dot + 1),
    file,
    line: Number(place[2] ?? place[4]),
  };
}

function parse(lines: Line[]): Thrown[] {
  const traces: Thrown[] = [];
  // A cause is indented like the exception that it caused, and a suppressed one further.
  let open: { thrown: Thrown; indent: number }[] = [];
  const blocks = splitBlocks(lines, {
    readCall,
    isFiller: (text) => OMITTED.test(text),
    startsBlock: (text) => LABEL.test(text),
  });

  for (const [index, block] of blocks.entries()) {
    const label = labelOf(block);
    const indent = block.above[0]?.indent ?? 0;
    if (!label && block.calls.length === 0 && !labelOf(blocks[index + 1])) continue;
    const thrown = { ...newThrown(label ? labelledHeader(block) : findHeader(block.above)), calls: block.calls };

    const deepest = label === 'Suppressed' ? indent - 1 : indent;
    while (open.length > 1 && (open.at(-1)?.indent ?? 0) > deepest) open.pop();
    const parent = open.at(-1);
    if (!label || !parent) {
      traces.push(thrown);
      open = [{ thrown, indent }];
    } else if (label === 'Suppressed') {
      parent.thrown.suppressed.push(thrown);
      open.push({ thrown, indent });
    } else if (label === 'Caused by') {
      parent.thrown.cause = thrown;
      open[open.length - 1] = { thrown, indent: parent.indent };
    } else {
      thrown.cause = traces.pop();
      traces.push(thrown);
      open = [{ thrown, indent }];
    }
  }
  return traces;
}

function labelOf(block: Block | undefined): string | undefined {
  return LABEL.exec(block?.above[0]?.text ?? '')?.[1];
}

function labelledHeader({ above: [first, ...rest] }: Block): Pick<Thrown, 'type' | 'value'> {
  const end = rest.findIndex(({ text }) => startsLogRecord(text));
  return readHeader(first?.text.replace(LABEL, '') ?? '', end < 0 ? rest : rest.slice(0, end));
}
