export { scrubEvent } from './event';
export { createScrubber, patternProblem, type Scrubber, type ScrubRules } from './scrubber';
