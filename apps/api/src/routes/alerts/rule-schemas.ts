import { Type } from 'typebox';
import { ALERT_LIMITS } from '@errata/alerts';
import { isThreshold, TRIGGER_TYPES, type Trigger as StoredTrigger } from '@errata/model';
import { Choice, Id, Name, Nullable, Time } from '../../http/schemas';

/** A count that hovers around its threshold would otherwise fire at every other check. */
const THRESHOLD_THROTTLE_SECONDS = 300;

const Trigger = Type.Object({
  type: Choice(TRIGGER_TYPES),
  query: Type.Optional(Type.String({ description: 'Over logs for `log_count` and `silence`, otherwise over events' })),
  includeRegressions: Type.Optional(Type.Boolean({ description: 'For `new_issue`' })),
  threshold: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: 1e12,
      description: 'What the count must exceed. Needed for `event_count`, `user_count` and `log_count`; 10 for `rise`',
    }),
  ),
  windowSeconds: Type.Optional(
    Type.Integer({
      minimum: 60,
      maximum: ALERT_LIMITS.windowSeconds,
      multipleOf: 60,
      description: 'For all but `new_issue`, `regression` and `escalating`. Defaults to 300',
    }),
  ),
  percent: Type.Optional(
    Type.Integer({ minimum: 1, maximum: 1e6, description: 'Needed for `rise`: by how much the count must grow' }),
  ),
  scope: Type.Optional(
    Type.Unsafe<'project' | 'issue'>({
      ...Choice(['project', 'issue']),
      description: 'For `event_count`, `user_count` and `rise`: count together, the default, or for each issue',
    }),
  ),
});

export const RuleBehaviour = Type.Object({
  trigger: Trigger,
  groupWaitSeconds: Type.Optional(
    Nullable(
      Type.Integer({
        minimum: 0,
        maximum: 86_400,
        description: 'How long alerts gather into a digest after a message. 0: never. By default 10 seconds, then 60',
      }),
    ),
  ),
  throttleSeconds: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: ALERT_LIMITS.throttleSeconds,
      description: `The least time between alerts about one issue. ${THRESHOLD_THROTTLE_SECONDS} for thresholds, else 0`,
    }),
  ),
});

export const RuleInput = Type.Object({
  name: Name,
  ...RuleBehaviour.properties,
  destinationIds: Type.Array(Id, { minItems: 1, maxItems: 20, uniqueItems: true }),
  mutedUntil: Type.Optional(Nullable(Type.String({ format: 'date-time', description: 'Null ends a mute' }))),
});

export const Rule = Type.Object({
  id: Id,
  name: Type.String(),
  trigger: Trigger,
  destinationIds: Type.Array(Id),
  groupWaitSeconds: Nullable(Type.Integer()),
  throttleSeconds: Type.Integer(),
  mutedUntil: Nullable(Time),
  isDefault: Type.Boolean({ description: 'The rule that the project began with. It mails nobody until SMTP is set' }),
  firing: Type.Integer({ description: 'For how many issues a threshold is exceeded now, or 1 for the whole project' }),
  lastFiredAt: Nullable(Time),
  lastError: Nullable(Type.String({ description: 'Why the last check of a threshold failed' })),
  createdAt: Time,
});

export function defaultThrottle(trigger: StoredTrigger): number {
  return isThreshold(trigger) ? THRESHOLD_THROTTLE_SECONDS : 0;
}
