export { deleteOrganization, deleteProject, purgeProjectRows } from './deletion';
export { endUserHash, isOfEndUserSql } from './end-user';
export { eraseEvents } from './erase-events';
export { awaitLogWriters, eraseFromHotPart } from './erase-logs';
export { eraseParkedItems } from './erase-parked';
export type { PendingErasure } from './end-user';
