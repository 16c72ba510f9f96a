import { isAboutLogs, isThreshold, type IssueNotice, type ThresholdTrigger, type Trigger } from '@errata/model';
import { LOG_FIELDS, parseFilter } from '@errata/query';
import { compileFilter } from './filter';
import { ALERT_LIMITS } from './limits';

const DEFAULT_WINDOW_SECONDS = 300;
/** Without a floor, three events after one would be a rise of 200%. */
const DEFAULT_RISE_FLOOR = 10;

export type TriggerInput = Partial<Omit<ThresholdTrigger, 'type'>> & {
  type: Trigger['type'];
  includeRegressions?: boolean;
};

export class TriggerError extends Error {
  readonly statusCode = 400;
}

/** Fills in the defaults. Throws a `TriggerError` or a `QueryError`. */
export function checkTrigger(input: TriggerInput): Trigger {
  const trigger = complete(input);
  const stray = Object.keys(input).find((key) => !Object.hasOwn(trigger, key));
  if (stray) throw new TriggerError(`The trigger ${input.type} takes no "${stray}".`);

  if (isAboutLogs(trigger.type)) parseFilter(trigger.query, LOG_FIELDS);
  else {
    const { needsBody } = compileFilter(trigger.query);
    const reach = needsBody ? ALERT_LIMITS.bodies : ALERT_LIMITS.userEvents;
    if (trigger.type === 'user_count' && (trigger.threshold ?? 0) >= reach) {
      throw new TriggerError(`With this query, users are counted among ${reach} events, so "threshold" must be lower.`);
    }
  }
  return trigger;
}

function complete(input: TriggerInput): Trigger {
  const { type, query = '', windowSeconds = DEFAULT_WINDOW_SECONDS, scope = 'project' } = input;
  const required = (key: 'threshold' | 'percent'): number => {
    const value = input[key];
    if (value === undefined) throw new TriggerError(`The trigger ${type} needs a "${key}".`);
    return value;
  };
  switch (type) {
    case 'new_issue':
      return { type, query, includeRegressions: input.includeRegressions ?? false };
    case 'regression':
    case 'escalating':
      return { type, query };
    case 'event_count':
    case 'user_count':
      return { type, query, windowSeconds, scope, threshold: required('threshold') };
    case 'rise': {
      const { threshold = DEFAULT_RISE_FLOOR } = input;
      return { type, query, windowSeconds, scope, threshold, percent: required('percent') };
    }
    case 'log_count':
      return { type, query, windowSeconds, threshold: required('threshold') };
    case 'silence':
      return { type, query, windowSeconds };
  }
}

export function announces(trigger: Trigger, change: IssueNotice['trigger']): boolean {
  if (isThreshold(trigger)) return false;
  return trigger.type === change || (change === 'regression' && trigger.includeRegressions === true);
}
