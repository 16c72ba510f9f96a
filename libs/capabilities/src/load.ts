import fs from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { Capabilities, type CapabilityResolver } from './capabilities';

/** At most one is set. */
export interface CapabilitySource {
  yaml?: string;
  file?: string;
  resolverModule?: string;
}

export async function loadCapabilities({ yaml, file, resolverModule }: CapabilitySource): Promise<Capabilities> {
  if (resolverModule) return new Capabilities(await importResolver(resolverModule));
  const text = file ? await fs.readFile(file, 'utf8') : yaml;
  if (text === undefined) return new Capabilities({ has: () => true });
  // Loaded here, so that a server with nothing configured does not carry the parser.
  const { resolverFromYaml } = await import('./configured');
  return new Capabilities(resolverFromYaml(text));
}

async function importResolver(file: string): Promise<CapabilityResolver> {
  const module = (await import(pathToFileURL(file).href)) as { default?: Partial<CapabilityResolver> };
  if (typeof module.default?.has !== 'function')
    throw new Error(`the default export of ${file} has no method has(organizationId, name)`);
  return module.default as CapabilityResolver;
}
