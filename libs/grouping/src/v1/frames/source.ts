import type { Frame } from '@errata/model';
import type { Language } from './language';
import { isMinified } from './names';

/** Unless a source map gave it, a longer line is generated code, which changes with every build. */
const MAX_LENGTH = 150;
/** A compiled program has its source on some machines and not on others. */
const RUNS_FROM_SOURCE = new Set<Language>(['javascript', 'script', 'ruby', 'php']);

/** The frame's line of code, without what a formatter would change. */
export function sourceOf(frame: Frame, language: Language): string | undefined {
  const line = frame.contextLine?.trim();
  if (!line || !RUNS_FROM_SOURCE.has(language) || isMinified(frame, language)) return undefined;
  if (!frame.raw && (line.length > MAX_LENGTH || line.includes('{snip}'))) return undefined;
  // `throw new Error(` says nothing without the line after it.
  const statement = line.endsWith('(') ? `${line}${frame.postContext?.[0]?.replace(/,$/, '') ?? ''})` : line;
  return statement
    .replace(/\s+/g, ' ')
    .replace(/ (?!\w)|(?<!\w) |;$/g, '')
    .replaceAll('"', "'");
}
