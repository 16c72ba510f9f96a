import { Type, type Static } from 'typebox';
import { explainGrouping } from '@errata/grouping';
import type { Ruling } from '@errata/rules';
import { Choice } from '../../http/schemas';
import { Rule } from './rules';

export const Explanation = Type.Object({
  hash: Type.String({ description: 'The fingerprint by which the event is grouped' }),
  version: Type.Integer(),
  isCurrent: Type.Boolean({
    description: 'False if the rules have changed since, so that the rest explains where a regrouping would put it',
  }),
  basis: Choice(['custom', 'stack', 'exception', 'message', 'place']),
  components: Type.Array(
    Type.Object({
      kind: Choice(['custom', 'type', 'frame', 'source', 'message', 'template', 'place']),
      text: Type.String(),
      used: Type.Boolean(),
      reason: Type.Optional(Type.String()),
    }),
  ),
  rules: Type.Array(Rule, { description: "The project's rules that had an effect" }),
});

export function explain({ event, applied }: Ruling, storedHash: string): Static<typeof Explanation> {
  const explanation = explainGrouping(event);
  return { ...explanation, hash: storedHash, isCurrent: explanation.hash === storedHash, rules: applied };
}
