export { countEntries, histogram, topValues, type Bucket, type ValueCount } from './count';
export { pages, scan, type Position } from './scan';
export { LOGS, SPANS, where, type Kind, type Search } from './search';
export { announceUnreadable, SEARCH_TIMEOUT_MS, SearchTimeout, type Stores } from './sources';
