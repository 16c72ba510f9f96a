export { scrubEvent } from './event';
export { scrubLog, scrubSpan } from './log';
export { createScrubber, patternProblem, type Scrubber, type ScrubRules } from './scrubber';
