import { readLocation } from '../location';
import type { Call } from '../thrown';
import { readAtSignCall } from './at-sign';

const TOP_LEVEL = /^(?:global|module|eval) code(?:@|$)/;
const NATIVE = /^(?:([^\s@]*)@)?(\[(?:native|wasm) code])$/;

/** The frames that only Safari prints. Its ordinary ones are spelled as Firefox's are. */
export function readSafariCall(text: string): Call | undefined {
  const native = NATIVE.exec(text);
  if (native) return { function: native[1], file: native[2] };
  if (TOP_LEVEL.test(text)) return readAtSignCall(text) ?? { function: text.split('@', 1)[0] };
  // Code without a script keeps only its name, and older versions print a nameless function without the sign.
  if (/^[\w$]*@$/.test(text)) return { function: text.slice(0, -1) };
  const place = /^(?:https?|file):\/\/\S+$/.test(text) ? readLocation(text) : undefined;
  return place?.column === undefined ? undefined : place;
}
