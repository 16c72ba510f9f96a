import { splitBlocks } from '../blocks';
import { startsLogRecord, type Line } from '../lines';
import { newThrown, type Call, type Language, type Thrown } from '../thrown';

const FRAME = /^#\d+ (?:(\{main})|\[internal function]: |(.+?)\((\d+)\): )/;
/** Monolog writes the exception inside a JSON string, with its backslashes and quotes escaped. */
const MONOLOG = /\[object] \(([\w\\@]+)\(code: [^()]*\): /;
const QUOTES_UNCAUGHT = /\(code: -?\d+\): Uncaught /;
const UNCAUGHT = /(?:Uncaught|^Next) ([\w\\]+)(?:: | (?=in ))/;
const NAMED_LIKE_AN_ERROR = /(?<![\w\\])([\w\\]*(?:Exception|Error))(?:: | (?=in ))/;
const ANY_CLASS = /^([A-Z][\w\\]*): /m;
const THROW_LINE = /:(\d+)\)?$/;

export const php: Language = {
  platform: 'php',
  recognises: (text) => FRAME.test(text),
  parse,
};

/** PHP pairs the place of each call with the function that it called. */
function readCall(text: string): Call | undefined {
  const frame = FRAME.exec(text);
  if (!frame) return undefined;
  const [head, main, file, line] = frame;
  const call = text.slice(head.length);
  // Since 8.4 a closure's name holds the brackets of the function around it.
  const open = call.indexOf('(', call.includes('{closure:') ? call.search(/\d}\(/) : 0);
  const name = main ?? (open < 0 ? call : call.slice(0, open));
  return { file: file && unescaped(file), line: Number(line), function: unescaped(name) };
}

function parse(lines: Line[]): Thrown[] {
  const traces: Thrown[] = [];
  let previous: Thrown | undefined;
  let fatalType: string | undefined;
  for (const { above, calls } of splitBlocks(lines, { readCall })) {
    if (calls.length === 0) continue;
    const heading = above.filter(({ text }) => text !== '' && !/^(?:Stack trace:|\[stacktrace])$/.test(text));
    const thrown = readHeading(heading);
    thrown.calls = thrown.calls.concat(calls);
    const opening = heading[0]?.text ?? '';
    // A fatal error's message quotes the whole uncaught exception, so its own heading began before that stack.
    if (opening.startsWith('thrown at ')) Object.assign(thrown, { type: fatalType, value: previous?.value });
    const quoting = heading.find(({ text }) => QUOTES_UNCAUGHT.test(text));
    if (quoting) fatalType = unescaped(MONOLOG.exec(quoting.text)?.[1] ?? '');
    if (previous && opening.startsWith('[previous exception]')) previous.cause = thrown;
    else {
      if (opening.startsWith('Next ')) thrown.cause = traces.pop();
      traces.push(thrown);
    }
    previous = thrown;
  }
  return traces;
}

/** The numbered frames are only the callers: the throw site is at the end of the heading. */
function readHeading(heading: Line[]): Thrown {
  const record = heading.findLastIndex(({ text }) => startsLogRecord(text));
  const text = heading
    .slice(Math.max(record, 0))
    .map((line) => line.text)
    .join('\n');
  const monolog = MONOLOG.exec(text);
  const own = QUOTES_UNCAUGHT.test(text) ? null : monolog;
  const type = own ?? UNCAUGHT.exec(text) ?? NAMED_LIKE_AN_ERROR.exec(text) ?? ANY_CLASS.exec(text);
  const rest = type ? text.slice(type.index + type[0].length) : text;
  const message = monolog ? unescaped(rest).replaceAll('\\"', '"') : rest;

  const line = THROW_LINE.exec(message);
  const place = line ? ` ${message}`.lastIndexOf(own || text.startsWith('thrown at ') ? ' at ' : ' in ') : -1;
  const thrown = newThrown({
    type: type?.[1] && unescaped(type[1]),
    value: place < 0 ? message : message.slice(0, place),
  });
  if (line && place >= 0) thrown.calls.push({ file: message.slice(place + 3, line.index), line: Number(line[1]) });
  return thrown;
}

function unescaped(text: string): string {
  return text.replaceAll('\\\\', '\\');
}
