import './highlight.css';
import type { ReactNode } from 'react';
import { parse } from 'sugar-high/core';
import { lang, languages } from 'sugar-high/lang';

/** An element for each line. `language` is a name or a file extension; an unknown one leaves the text plain. */
export function highlightLines(lines: string[], language: string): ReactNode[] {
  const known = languages.find(({ id }) => id === lang(language));
  if (!known) return lines;
  const parsed = parse(lines.join('\n'), known.config).lines;
  return lines.map((line, index) => {
    const tokens = parsed[index]?.tokens ?? [];
    // An excerpt can start inside a string or hold a line break. Colour must never cost a character.
    if (tokens.map(({ value }) => value).join('') !== line) return line;
    return tokens.map(({ type, value }, position) => (
      <span key={position} className={`token-${type}`}>
        {value}
      </span>
    ));
  });
}
