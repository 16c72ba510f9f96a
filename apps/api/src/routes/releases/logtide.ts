import { FIELD_LIMITS, LIMITS, wellFormed } from '@errata/model';
import { audited } from '../../access/audit';
import type { Api, Deps } from '../../http/api';
import { Problem } from '../../http/problem';
import { storeBlob } from '../../maps/blobs';
import { MAX_PATH_LENGTH, recordMaps } from '../../maps/record';
import { readForm, serveForeignUploaders, type FormPart } from './foreign-uploaders';

/** LogTide's uploader sends one map a request, and its key alone selects the project. */
export async function logTideRoutes(api: Api, deps: Deps): Promise<void> {
  await serveForeignUploaders(api);

  api.post('/api/v1/sourcemaps', { config: { access: 'secret_key', audit: 'manual' } }, async (request, reply) => {
    const form = new Map((await readForm(request, LIMITS.sourceMapBytes)).map((part) => [part.name, part]));
    const file = form.get('file');
    if (file?.fileName === undefined || file.content.length === 0)
      throw new Problem(400, 'The form needs the map as a file named "file".');
    const release = readField(form, 'release', FIELD_LIMITS.name);
    const path = readField(form, 'fileName', MAX_PATH_LENGTH, file.fileName);

    const blob = await storeBlob(deps, file.content);
    const target = { projectId: request.project.id, release, dist: '' };
    await audited(deps, reply, () => recordMaps(deps, target, [{ ...blob, path, debugId: null }]));
    return reply.code(201).send({ release, fileName: path, ...blob });
  });
}

function readField(form: Map<string, FormPart>, name: string, maxLength: number, fallback = ''): string {
  const text = wellFormed(form.get(name)?.content.toString() ?? fallback).trim();
  if (text === '' || text.length > maxLength)
    throw new Problem(400, `The form needs a "${name}" of 1 to ${maxLength} characters.`);
  return text;
}
