import type { Queryable } from '@errata/db';
import { hasBeenUsed, readInstallation } from './record';

/**
 * Where an installation keeps things besides its database. It must be surveyed before the database is read: a replica
 * that starts at the same time marks it only after the database has its id.
 */
export interface Place {
  /** Begins a sentence. */
  name: string;
  /** Completes "To start afresh, …". */
  alternative: string;
  /** The installation whose mark it bears. */
  owner: string | undefined;
  /** For a place without a mark, as earlier releases left them: what the database makes of its contents. */
  recognise: (tx: Queryable) => Promise<Recognition>;
}

/** `lacking` is a place without the files that the database expects there. */
export type Recognition = 'unused' | 'known' | 'unknown' | 'lacking';

export class InstallationMismatch extends Error {}

/** Whether it bears the database's mark, or may be given it. */
export async function belongsTo(tx: Queryable, place: Place): Promise<boolean> {
  const installation = await readInstallation(tx);
  if (place.owner) return place.owner === installation?.id;
  const recognition = await place.recognise(tx);
  return recognition === 'unused' || (recognition === 'known' && !installation?.isRestored);
}

/** Changes nothing. `database` says which one `tx` is on, as in "the database at …". */
export async function requireOwn(tx: Queryable, database: string, place: Place): Promise<void> {
  if (await belongsTo(tx, place)) return;
  const ours = `${database} ${await describeDatabase(tx)}`;
  if (!place.owner && (await place.recognise(tx)) === 'lacking') {
    throw new InstallationMismatch(
      `${place.name} has none of the sealed logs that should be there, though ${ours}. ` +
        'Mount its volume, or set ERRATA_DATA_DIR to the right folder. ' +
        'If that folder is lost, `errata-server take-over` carries on without its files.',
    );
  }
  const theirs = place.owner ? `installation ${place.owner}` : 'another installation, made by an earlier release';
  throw new InstallationMismatch(
    `${place.name} belongs to ${theirs}, but ${ours}. Nothing was changed. ` +
      "To carry on as before, set DATABASE_URL to that installation's database. " +
      `To start afresh, ${place.alternative}. ` +
      'If this database replaces that installation for good, stop that and run `errata-server take-over`.',
  );
}

async function describeDatabase(tx: Queryable): Promise<string> {
  const installation = await readInstallation(tx);
  if (installation) return `is installation ${installation.id}${installation.isRestored ? ', a restored copy' : ''}`;
  return (await hasBeenUsed(tx)) ? 'is an installation of an earlier release' : 'is empty';
}
