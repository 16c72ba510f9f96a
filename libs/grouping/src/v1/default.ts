import type { ErrorEvent } from '@errata/model';
import { ignored, ignoreAll, used, type Decision, type GroupingComponent } from './component';
import { exceptionComponents } from './exceptions';
import { maskMessage } from './messages/mask';

const PLACEHOLDER = /%(?:\(\w+\))?[-+#.\d]{0,8}[a-z@]|\{[^{}]*\}/gi;

export function groupByDefault(event: ErrorEvent): Decision {
  const exceptions = exceptionComponents(event);
  const hasType = event.exceptions.some(({ type }) => type);
  if (event.message && !hasType) {
    // One helper often sends every message, so its stack tells less than the text does.
    const stack = ignoreAll(exceptions, 'a message is grouped by its text');
    return { basis: 'message', components: [...messageComponents(event, event.message), ...stack] };
  }

  const uses = (kind: GroupingComponent['kind']): boolean => exceptions.some((it) => it.used && it.kind === kind);
  if (uses('frame') || uses('message')) {
    if (event.message) exceptions.push(ignored('message', event.message, 'the exception says more'));
    return { basis: uses('frame') ? 'stack' : 'exception', components: exceptions };
  }
  if (event.message)
    return { basis: 'exception', components: [...exceptions, ...messageComponents(event, event.message)] };
  if (hasType) return { basis: 'exception', components: exceptions };
  const place = used(
    'place',
    maskMessage(event.transaction ?? event.logger ?? ''),
    'the event has no stack and no text',
  );
  return { basis: 'place', components: [place, ...exceptions] };
}

function messageComponents({ messageTemplate: template }: ErrorEvent, message: string): GroupingComponent[] {
  if (!template) return [used('message', maskMessage(message))];
  return /\p{L}/u.test(template.replace(PLACEHOLDER, ''))
    ? [used('template', template), ignored('message', message, 'filled in from the template')]
    : [ignored('template', template, 'holds only placeholders'), used('message', maskMessage(message))];
}
