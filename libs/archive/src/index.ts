export { Archive, type ArchivedFile, type WrittenFile } from './archive';
export type { DuckRow } from './duckdb';
