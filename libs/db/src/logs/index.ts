export { COLUMNS, logOfRow, spanOfRow, type EntryRow, type Stored } from './columns';
export { closePart, hotTable, listParts, partsToSearch, type Part, type PartSearch } from './parts';
export { deletePart, exportPart, replacePart, type PartFile } from './sealing';
export { traceFilterOf } from './trace-filter';
export { WordFilter } from './word-filter';
export { writeLogs, type WrittenBatch } from './write';
export { forgetUnlisted, readUnlisted, recordDisposable, recordSetAside } from './unlisted';
