import type { Archive, ArchivedFile } from '@errata/archive';
import { hotTable, partsToSearch, type Database, type Part } from '@errata/db';
import { Statement } from '@errata/query';
import { requirementsOf, type Search } from './search';

export const SEARCH_TIMEOUT_MS = 60_000;
/** So many cold files fit in their cache together. */
export const MAX_FILES_AT_ONCE = 16;

export class SearchTimeout extends Error {
  constructor() {
    super(`The search took more than ${SEARCH_TIMEOUT_MS / 1000} seconds; narrow its time range.`);
  }
}

export interface Stores {
  db: Database;
  archive: Archive;
}

/** Runs one statement over one hot part, or over several files. */
export type Select = <Row extends object>(
  group: Part[],
  sql: (from: string, statement: Statement) => string,
) => Promise<Row[]>;

/**
 * Gives `read` the parts as they are at one moment, when each entry is in exactly one of them. Retention may move a
 * part meanwhile; then reading it fails, and everything starts again from the new list.
 */
export async function readParts<Entry, Result>(
  stores: Stores,
  search: Search<Entry>,
  read: (parts: Part[], select: Select) => Promise<Result>,
): Promise<Result> {
  const { projectId, kind, from, to } = search;
  const wanted = { projectId, signal: kind.signal, from, to, ...requirementsOf(search) };
  const deadline = Date.now() + SEARCH_TIMEOUT_MS;
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, SEARCH_TIMEOUT_MS);
  search.signal?.addEventListener('abort', abort);
  try {
    for (let parts = await partsToSearch(stores.db, wanted); ;) {
      try {
        return await read(parts, selector(stores, stop.signal, deadline));
      } catch (error) {
        if (stop.signal.aborted || Date.now() >= deadline) throw new SearchTimeout();
        const current = await partsToSearch(stores.db, wanted);
        const places = new Map(current.map(({ id, file }) => [id, file]));
        if (parts.every(({ id, file }) => places.get(id) === file)) throw error;
        parts = current;
      }
    }
  } finally {
    clearTimeout(timer);
    search.signal?.removeEventListener('abort', abort);
  }
}

/** Takes the next parts that one statement can read. */
export function takeGroup(parts: Part[], maxFiles: number): Part[] {
  const firstHot = parts.findIndex(({ tier }) => tier === 'hot');
  return parts.splice(0, firstHot === 0 ? 1 : Math.min(firstHot === -1 ? parts.length : firstHot, maxFiles));
}

function selector({ db, archive }: Stores, signal: AbortSignal, deadline: number): Select {
  return async <Row extends object>(group: Part[], sql: Parameters<Select>[1]): Promise<Row[]> => {
    signal.throwIfAborted();
    const hot = group.find(({ tier }) => tier === 'hot');
    const statement = new Statement(hot ? 'postgres' : 'duckdb');
    if (!hot) {
      const query = { sql: (from: string) => sql(from, statement), values: statement.values, signal };
      return (await archive.query(group as ArchivedFile[], query)) as Row[];
    }
    return db.transaction(async (tx) => {
      await tx.query(`SET LOCAL statement_timeout = ${Math.max(1, deadline - Date.now())}`);
      return (await tx.query<Row>(sql(hotTable(hot), statement), statement.values)).rows;
    });
  };
}
