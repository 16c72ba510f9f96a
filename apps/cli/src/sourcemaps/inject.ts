import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { filesUnder, isFolder, isScript } from './files';
import { insertLine, parseMap } from './map-document';
import { inlineMapOf, mapFileOf, readScript, type Script } from './script';
import { addSnippet } from './snippet';

export interface Injection {
  file: string;
  status: 'injected' | 'unchanged' | 'no_map' | 'failed';
  debugId?: string;
  problem?: string;
}

export async function injectFolder(given: string): Promise<Injection[]> {
  const files = (await isFolder(given)) ? await filesUnder(given) : [given];
  const shifted = new Map<string, string>();
  const results: Injection[] = [];
  for (const file of files.filter(isScript)) {
    try {
      results.push({ file, ...(await inject(await readScript(file), shifted)) });
    } catch (error) {
      results.push({ file, status: 'failed', problem: (error as Error).message });
    }
  }
  return results;
}

/** `shifted` has the debug IDs of the maps that this run has changed, since copies of a script share one map. */
async function inject(script: Script, shifted: Map<string, string>): Promise<Omit<Injection, 'file'>> {
  // The SDK already reports an ID, and the upload reads it from the script.
  if (script.idInSnippet) return { status: 'unchanged', debugId: script.idInSnippet };
  if (/^(?:\xff\xfe|\xfe\xff)/.test(script.text)) throw new Error('The script is in UTF-16; save it as UTF-8.');
  const inline = inlineMapOf(script);
  const mapFile = inline ? undefined : await mapFileOf(script);
  const content = mapFile ? await fs.readFile(mapFile) : inline;
  if (!content) return { status: 'no_map' };

  const map = parseMap(content);
  const debugId = shifted.get(mapFile ?? '') ?? script.idInComment ?? deriveId(script.text, content);
  const { text, line } = addSnippet(script.idInComment ? script.text : addComment(script, debugId), debugId);
  insertLine(map, line);
  const updated = Buffer.from(JSON.stringify({ ...map, debugId, debug_id: undefined }));

  const url = `data:application/json;base64,${updated.toString('base64')}`;
  await fs.writeFile(script.file, inline ? text.replace(script.reference?.url ?? '', url) : text, 'latin1');
  if (mapFile && !shifted.has(mapFile)) {
    await fs.writeFile(mapFile, updated).catch(async (error: unknown) => {
      // A script that is a line ahead of its map would be mapped wrongly, and look done to the next run.
      await fs.writeFile(script.file, script.text, 'latin1');
      throw error;
    });
    shifted.set(mapFile, debugId);
  }
  return { status: 'injected', debugId };
}

/** From the map too: a change to comments leaves a minified script as it was, yet moves the original lines. */
function deriveId(script: string, map: Buffer): string {
  const hex = createHash('sha256').update(script, 'latin1').update(map).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** Before the `sourceMappingURL` comment if that ends the script, where some tools expect to find it. */
function addComment({ text, reference }: Script, debugId: string): string {
  const comment = `//# debugId=${debugId}\n`;
  if (reference && !text.slice(reference.index).trimEnd().includes('\n'))
    return text.slice(0, reference.index) + comment + text.slice(reference.index);
  return `${text}${text.endsWith('\n') ? '' : '\n'}${comment}`;
}
