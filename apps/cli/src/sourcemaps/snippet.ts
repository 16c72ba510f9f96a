/** A byte-order mark and a `#!` line, which mean something only at the very start. */
const HEAD = /^(?:\xef\xbb\xbf)?(#![^\n]*\n)?/;
const SPACE_OR_COMMENT = /\s+|\/\/[^\n]*|\/\*[^]*?\*\//y;
const DIRECTIVE = /("[^"\\\n]*"|'[^'\\\n]*')[ \t]*(?:;|\/\/[^\n]*|\r?\n(?!\s*[-+*.,?([`])|$)/y;

/**
 * Adds a line that tells the SDK the script's debug ID, by a stack that names the script. It comes first, since the
 * script may throw as it loads, and is a line of its own, so that no column moves. Gives the line's number from 0.
 */
export function addSnippet(text: string, debugId: string): { text: string; line: number } {
  const [head = '', hashbang] = HEAD.exec(text) ?? [];
  const body = text.slice(head.length);
  const snippet =
    '!function(){try{var g=typeof globalThis<"u"?globalThis:typeof self<"u"?self:{},s=new Error().stack;' +
    `g._sentryDebugIds=g._sentryDebugIds||{};if(s)g._sentryDebugIds[s]="${debugId}"}catch(e){}}();`;
  return { text: `${head}${directivesOf(body)}${snippet}\n${body}`, line: hashbang ? 1 : 0 };
}

/** "use strict" and its like count only before any statement, so the new line repeats them. */
function directivesOf(body: string): string {
  let directives = '';
  for (let at = 0; ;) {
    SPACE_OR_COMMENT.lastIndex = DIRECTIVE.lastIndex = at;
    const match = SPACE_OR_COMMENT.exec(body) ?? DIRECTIVE.exec(body);
    if (!match) return directives;
    if (match[1]) directives += `${match[1]};`;
    at += match[0].length;
  }
}
