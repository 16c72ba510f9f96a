export * from '../issues';
export { expireEvents, expireIssues } from './expire';
export { ensurePartitions } from './partitions';
export { readEvent, readLatestEvents, readStandIn, readTraceEvents, type StoredEvent } from './read';
export { recordEvents, type GroupedEvent, type RecordedEvents } from './record';
