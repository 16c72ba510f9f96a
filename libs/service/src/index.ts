export { isPrivateAddress } from './addresses';
export { consume } from './consume';
export { startJobs } from './jobs';
export { exitWith, runProcess, type ProcessOptions, type Service } from './process';
export { RateLimiter, type RateDecision } from './rate-limiter';
export { repeat } from './repeat';
export { Runtime, type ServiceContext } from './runtime';
export { readSettings, type Settings } from './settings';
export { StartupError } from './startup-error';
