export { BusyProjects } from './busy-projects';
export { lockTimeoutSql, unlessLocked, type Patience } from './patience';
export { inTurn } from './turns';
