import { Type, type Static } from 'typebox';
import type { Artifact as ArtifactRow } from '@errata/db';
import { Problem } from '../../http/problem';
import { Id, Nullable, Time } from '../../http/schemas';
import { MAX_DIST_LENGTH } from '../../maps/record';

export const ReleaseParams = Type.Object({ projectId: Id, releaseId: Id });
export const Dist = Type.String({ maxLength: MAX_DIST_LENGTH });
export const TextOrNull = Nullable(Type.String());
export const DebugId = Type.String({ pattern: '^[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){3}-?[0-9a-fA-F]{12}$' });

/** In a request, where uploaders send null for what they do not know. */
export function OptionalText(maxLength: number) {
  return Type.Optional(Nullable(Type.String({ maxLength })));
}
export const OptionalTime = Type.Optional(Nullable(Type.String({ format: 'date-time' })));

/** Keeps "not given" apart from "cleared". */
export function readTime(text: string | null | undefined): Date | null | undefined {
  if (text == null) return text;
  const time = new Date(text);
  // The format also admits leap seconds and the year 0, which JavaScript and Postgres do not.
  if (!(time.getTime() >= 0)) throw new Problem(400, `${text} is not a time after 1970.`);
  return time;
}

export const Artifact = Type.Object({
  id: Id,
  release: TextOrNull,
  dist: Type.String(),
  originalPath: Type.String(),
  debugId: TextOrNull,
  sha256: Type.String(),
  sizeBytes: Type.Integer(),
  uploadedAt: Time,
});

export function presentArtifact(row: Omit<ArtifactRow, 'revision' | 'missedAt'>): Static<typeof Artifact> {
  const debugId = row.debugId?.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(?=\w)/, '$1-$2-$3-$4-') ?? null;
  return { ...row, release: row.release || null, originalPath: row.path, debugId };
}
