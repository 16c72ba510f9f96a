import { splitBlocks } from '../blocks';
import { findHeader } from '../header';
import { newThrown, type Call, type Language } from '../thrown';
import { readFirefoxCall } from './firefox';
import { readSafariCall } from './safari';

/** One line seldom tells Firefox from Safari, so a stack is read with both grammars. */
export const firefoxOrSafari: Language = {
  platform: 'javascript',
  recognises: (text) => text.includes('@') && readCall(text)?.line !== undefined,
  // Both leave the message out of a stack, so a heading is there only if a logger added it.
  parse: (lines) =>
    splitBlocks(lines, { readCall })
      .filter(({ calls }) => calls.length > 0)
      .map(({ above, calls }) => ({ ...newThrown(findHeader(above)), calls })),
};

function readCall(text: string): Call | undefined {
  return readFirefoxCall(text) ?? readSafariCall(text);
}
