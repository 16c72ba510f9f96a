import { wellFormed, type Origin } from '@errata/model';
import { readName } from '../wire/loose';

/** A shipper can name in its URL what the lines that it forwards do not say. */
export function readOrigin(query: Record<string, string | string[] | undefined>, service: string): Partial<Origin> {
  const read = (name: keyof Origin): string | undefined => readName(wellFormed([query[name]].flat()[0] ?? ''));
  return { service: read('service') ?? service, environment: read('environment'), release: read('release') };
}
