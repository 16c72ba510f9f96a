export { Archive, stemOf, type ArchivedFile, type ArchiveHooks, type WrittenFile } from './archive';
export type { DuckRow } from './duckdb';
