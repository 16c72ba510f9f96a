import type { Level } from './levels';

/** The first rule that fits an entry decides how long it is kept. A span has no level. */
export type LogRetentionRule = {
  environment?: string;
  level?: Level;
  days: number;
};
