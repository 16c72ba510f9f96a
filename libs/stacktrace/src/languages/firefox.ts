import type { Call } from '../thrown';
import { readAtSignCall } from './at-sign';

/** What resumed the function: `async*load`, `setTimeout handler*start`. */
const ASYNC_CAUSE = /^[\w. ]{1,40}\*/;
const EVALUATED = / line (\d+) > (?:eval|Function|injectedScript|srcScript)/;

export function readFirefoxCall(text: string): Call | undefined {
  // Evaluated code has no file, so the frame points at the script's line that evaluated it.
  const evaluated = EVALUATED.exec(text);
  const own = evaluated ? `${text.slice(0, evaluated.index)}:${evaluated[1]}` : text;
  const call = readAtSignCall(own.replace(ASYNC_CAUSE, ''));
  return call && !/\s/.test(call.function?.replace(/^[gs]et |\["[^"]{0,80}"]/g, '') ?? '') ? call : undefined;
}
