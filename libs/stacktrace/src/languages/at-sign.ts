import { readLocation } from '../location';
import type { Call } from '../thrown';

/** What an email address or `user@host:22` lacks. */
const SCRIPT = /^(?:[a-z][\w+.-]*:\/|blob:|\/|debugger eval code$)|\.(?:[cm]?[jt]sx?|(?:js)?bundle|html?)(?:$|[?#])/;

/** Reads `name@script:line:column`, which Firefox and Safari share. */
export function readAtSignCall(text: string): Call | undefined {
  const at = text.indexOf('@');
  if (at < 0) return undefined;
  const name = text.slice(0, at);
  const place = readLocation(text.slice(at + 1));
  if (place.line === undefined || !SCRIPT.test(place.file ?? '') || name.includes('://')) return undefined;
  return { ...place, function: name };
}
