import { fingerprint } from '@errata/grouping';
import type { ErrorEvent, Frame } from '@errata/model';
import { scriptOf } from '@errata/sourcemaps';
import { RuleSet, type Rule, type Ruling } from './rules';

/** Of how many of an event's scripts it is asked whether that one's map alone came late. */
const MAX_LATE_SCRIPTS = 5;

export interface StoredRules {
  revision: number;
  rules: Rule[];
  previous: Rule[];
}

export const NO_RULES: StoredRules = { revision: 0, rules: [], previous: [] };

/** A fingerprint that the same fault had before a source map or a rule changed it. */
export interface Ancestor {
  hash: string;
  cause: 'maps' | 'rules';
}

export interface Grouped {
  /** As it is stored. Rules leave no trace in it, so that removing one can be undone in history. */
  event: ErrorEvent;
  fingerprint: { hash: string; version: number };
  ruling: Ruling;
  rulesRevision: number;
  /** Costly, and needed only for a fingerprint that has no issue yet. */
  ancestors: () => Ancestor[];
}

/** One project's way of grouping: its rules, and then the default. */
export class Grouping {
  private readonly rules: RuleSet;
  private readonly formerRules: RuleSet[];

  constructor(private readonly stored: StoredRules) {
    this.rules = new RuleSet(stored.rules);
    this.formerRules = stored.revision === 0 ? [] : [new RuleSet(stored.previous), new RuleSet([])];
  }

  group(event: ErrorEvent): Grouped {
    const ruling = this.rules.apply(event);
    return {
      event,
      fingerprint: fingerprint(ruling.event),
      ruling,
      rulesRevision: this.stored.revision,
      ancestors: () => [
        ...withoutMaps(event).map((sent): Ancestor => ({ hash: hashOf(sent, this.rules), cause: 'maps' })),
        ...this.formerRules.map((rules): Ancestor => ({ hash: hashOf(event, rules), cause: 'rules' })),
      ],
    };
  }
}

function hashOf(event: ErrorEvent, rules: RuleSet): string {
  return fingerprint(rules.apply(event).event).hash;
}

/** The event as it would be with none of its maps, and with each one missing. */
function withoutMaps(event: ErrorEvent): ErrorEvent[] {
  const scripts = new Set(
    event.exceptions.flatMap(({ frames }) => frames.flatMap(({ raw }) => (raw ? scriptOf(raw) : []))),
  );
  if (scripts.size === 0) return [];
  const single = scripts.size > 1 ? [...scripts].slice(0, MAX_LATE_SCRIPTS).map((script) => new Set([script])) : [];
  return [scripts, ...single].map((missing) => {
    const asSent = (frame: Frame): Frame =>
      frame.raw && missing.has(scriptOf(frame.raw)) ? { ...frame.raw, debugId: frame.debugId } : frame;
    return {
      ...event,
      exceptions: event.exceptions.map((thrown) => ({ ...thrown, frames: thrown.frames.map(asSent) })),
    };
  });
}
