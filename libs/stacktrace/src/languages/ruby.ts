import { findHeader, type Header } from '../header';
import type { Line } from '../lines';
import { newThrown, type Call, type Language, type Thrown } from '../thrown';

/** Ruby 3.4 opens the name with a straight quote, and earlier versions with a backtick. */
const PLACE = /:(\d+):in [`']([^']*)'(?:$|: )/;
const FROM = /^(?:\d+: )?from /;
const CLASS_AT_END = / \(([A-Z][\w:]*)\)$/;
const RAILS_HEADING = /^([A-Z][\w:]*) \((.*)\):$/;

export const ruby: Language = {
  platform: 'ruby',
  recognises: (text) => PLACE.test(text),
  parse,
};

function parse(lines: Line[]): Thrown[] {
  const traces: Thrown[] = [];
  let current: Thrown | undefined;
  let above: Line[] = [];
  /** On a terminal, Ruby 2.5 to 2.7 print the callers first and number them. */
  let callers: Call[] = [];

  for (const line of lines) {
    const frame = readFrame(line.text);
    if (!frame) {
      if (line.text !== '' && !line.text.startsWith('... ')) above.push(line);
      continue;
    }
    if (/^\d+: from /.test(line.text)) callers.push(frame.call);
    else if (current && frame.message === undefined && (above.length === 0 || FROM.test(line.text))) {
      current.calls.push(frame.call);
    } else {
      const thrown = newThrown(frame.message === undefined ? readHeading(above) : readMessage(frame.message));
      thrown.calls = [frame.call, ...callers.reverse()];
      const isCause = frame.message !== undefined || above.some(({ text }) => /^Cause(?:s|d by)/.test(text));
      if (current && isCause) current.cause = thrown;
      else traces.push(thrown);
      [current, callers] = [thrown, []];
    }
    above = [];
  }
  return traces;
}

function readFrame(text: string): { call: Call; message?: string } | undefined {
  const body = text.replace(FROM, '');
  const place = PLACE.exec(body) ?? (body === text ? null : /(?<=\.rb):(\d+)$/.exec(body));
  if (!place) return undefined;
  const before = body.slice(0, place.index);
  // A logger's own words may come first, but a path from the root may hold spaces.
  const file = /^(?:[/<]|[A-Z]:[\\/])/.test(before) ? before : before.slice(before.lastIndexOf(' ') + 1);
  const message = place[0].endsWith(': ') ? body.slice(place.index + place[0].length) : undefined;
  return { call: { file, line: Number(place[1]), function: place[2] }, message };
}

function readMessage(text: string): Header {
  const type = CLASS_AT_END.exec(text);
  return { type: type?.[1], value: text.slice(0, type?.index) };
}

/** A bare backtrace has its exception above it, as Rails, `Logger` or the application chose to print it. */
function readHeading(above: Line[]): Header {
  const text = above.at(-1)?.text.replace(/^Caused by: |^\w, \[[^\]]*] +\w+ -- [^:]*: /, '') ?? '';
  const named = RAILS_HEADING.exec(text) ?? /^([A-Z]\w*(?:::\w+)+): (.*)$/.exec(text);
  if (named) return { type: named[1], value: named[2] };
  return CLASS_AT_END.test(text) ? readMessage(text) : findHeader(above);
}
