import { findHeader, readHeader } from '../header';
import { startsLogRecord, toLine, type Line } from '../lines';
import { newThrown, type Call, type Language, type Thrown } from '../thrown';

/** The runtime translates `at`, `in` and `line`. */
const AT = /^(?:at|bei|à|en|em|in|в|在|場所) /;
const SOURCE = /\)(?: (?:\[0x[\da-f]+]|<0x[^<>]*>))? (?:in|dans|en|na|в|位置|場所) /;
const LINE_NUMBER = /:(?:\p{L}{1,10} )?(\d+)\.?$/u;
const END_OF_INNER = /^--- .*(?:inner|intern|внутрен|内部)/i;
const MEMBER = /^\(Inner Exception #(\d+)\) /;

export const dotnet: Language = {
  platform: 'csharp',
  recognises: (text) => readCall(text)?.module !== undefined,
  parse,
};

function readCall(text: string): Call | undefined {
  const at = AT.exec(text);
  if (!at) return undefined;
  const source = SOURCE.exec(text);
  const signature = text.slice(at[0].length, source ? source.index + 1 : undefined);
  const name = /(?:\)|=>\{}(?: \[\d+])?|\)\+0x[\da-f]+)$/.test(signature) ? methodName(signature) : undefined;
  if (!name || !source) return name;

  const place = text.slice(source.index + source[0].length);
  const line = LINE_NUMBER.exec(place);
  const file = place.slice(0, line?.index);
  // Mono prints an assembly's id where it has no symbols.
  return file.startsWith('<') ? name : { ...name, file, line: Number(line?.[1]) };
}

/** Skips the modifiers and the return type that Demystifier prints, whose brackets may hold spaces and dots. */
function methodName(signature: string): Call | undefined {
  let [start, dot, depth] = [0, -1, 0];
  for (let index = 0; index < signature.length; index++) {
    const character = signature.charAt(index);
    const isMonoArguments = character === ' ' && dot > start && signature[index + 1] === '(';
    if (depth === 0 && index > start && (character === '(' || isMonoArguments)) {
      if (isMonoArguments && !/^ \((?:\)|[A-Z][^:]*$)/.test(signature.slice(index))) return undefined;
      const local = /\)(\+[A-Za-z_]\w*)\(/.exec(signature.slice(index))?.[1] ?? '';
      const name = signature.slice(Math.max(start, dot + 1), index) + local;
      return { module: dot > start ? signature.slice(start, dot) : undefined, function: name };
    }
    if ('<[('.includes(character)) depth++;
    else if ('>])'.includes(character)) depth--;
    else if (depth === 0 && character === ' ') start = index + 1;
    else if (depth === 0 && character === '.' && signature[index - 1] !== '.') dot = index;
  }
  return undefined;
}

/** The headings run from the outermost exception inwards; the stacks then run back out. */
function parse(lines: Line[]): Thrown[] {
  const traces: Thrown[] = [];
  let open: Thrown[] = [];
  let above: Line[] = [];
  let isInner = false;

  const closeHeading = (): void => {
    if (above.length === 0 && open.length > 0) return;
    const [first, ...rest] = above;
    const parent = isInner ? open.at(-1) : undefined;
    const member = MEMBER.exec(first?.text ?? '');
    const end = rest.findIndex(({ text }) => startsLogRecord(text));
    const text = first?.text.slice(member?.[0].length) ?? '';
    const thrown = newThrown(parent ? readHeader(text, end < 0 ? rest : rest.slice(0, end)) : findHeader(above));
    if (!parent) {
      traces.push(thrown);
      open = [];
    } else if (member || parent.type?.endsWith('AggregateException')) {
      // .NET Framework prints the first member twice.
      if (member?.[1] === '0') parent.members = [];
      parent.members.push(thrown);
    } else parent.cause = thrown;
    open.push(thrown);
    [above, isInner] = [[], false];
  };
  const closeInner = (): void => {
    if (isInner) closeHeading();
    if (open.length > 1) open.pop();
  };

  for (const line of lines) {
    const [text = '', ...memberEnds] = line.text.split('<---');
    const call = readCall(text);
    if (call) {
      closeHeading();
      open.at(-1)?.calls.push(call);
    } else if (END_OF_INNER.test(text)) closeInner();
    else if (text !== '' && !text.startsWith('--- ')) {
      for (const [index, part] of text.split('---> ').entries()) {
        if (index > 0) {
          closeHeading();
          isInner = true;
        }
        if (part !== '') above.push({ ...toLine(part), indent: line.indent });
      }
    }
    memberEnds.forEach(closeInner);
  }
  if (isInner) closeHeading();
  return traces;
}
