import fs from 'node:fs/promises';
import path from 'node:path';
import { isFile } from './files';

const UUID = '[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}';
const ID_COMMENT = new RegExp(`//# debugId=(${UUID})`, 'i');
/** In the snippet that tells the SDK, as we and Sentry's tools write it. */
const ID_IN_SNIPPET = new RegExp(`_sentryDebugIds\\[\\w+\\]\\s*=\\s*["'\`](${UUID})`, 'i');
const MAP_COMMENT = /\/[/*][#@] sourceMappingURL=([^\s'"`*]+)[ \t]*(?:\*\/)?[ \t]*\r?$/gm;
const INLINE_MAP = /^data:[^,]*;base64,/;

/** A built script. Its text is one character to a byte, so that writing it back changes no byte by accident. */
export interface Script {
  file: string;
  text: string;
  /** Its `sourceMappingURL` comment, and where that starts. */
  reference?: { url: string; index: number };
  idInComment?: string;
  idInSnippet?: string;
}

export async function readScript(file: string): Promise<Script> {
  const text = await fs.readFile(file, 'latin1');
  const comment = [...text.matchAll(MAP_COMMENT)].at(-1);
  return {
    file,
    text,
    reference: comment && { url: comment[1] ?? '', index: comment.index },
    idInComment: ID_COMMENT.exec(text)?.[1]?.toLowerCase(),
    idInSnippet: ID_IN_SNIPPET.exec(text)?.[1]?.toLowerCase(),
  };
}

export function inlineMapOf({ reference }: Script): Buffer | undefined {
  const url = reference?.url ?? '';
  return INLINE_MAP.test(url) ? Buffer.from(url.replace(INLINE_MAP, ''), 'base64') : undefined;
}

/** The file that the comment names; or, since the comment may be left out or be a URL, one beside the script. */
export async function mapFileOf({ file, reference }: Script): Promise<string | undefined> {
  const named = Buffer.from(reference?.url.replace(/[?#].*/, '') ?? '', 'latin1').toString();
  const names = [named, unescaped(named), path.basename(unescaped(named))].filter((name) =>
    /\.(?:map|json)$/i.test(name),
  );
  for (const candidate of [...names.map((name) => path.join(path.dirname(file), name)), `${file}.map`]) {
    if (await isFile(candidate)) return candidate;
  }
  return undefined;
}

function unescaped(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}
