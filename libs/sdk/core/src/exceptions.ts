import { describe, isError } from './clean';
import type { Scrubber } from './scrubber';
import { stackAbove, type Entrance } from './stacks';
import type { Exception, Mechanism } from './wire';

const MAX_EXCEPTIONS = 20;

/** The thrown value first, then its causes and a group's members, each naming its holder. */
export function exceptionsOf(thrown: unknown, how: Mechanism, scrubber: Scrubber, entrance?: Entrance): Exception[] {
  const exceptions: Exception[] = [];
  const seen = new Set<unknown>();

  function add(value: unknown, link: Mechanism): void {
    if (seen.has(value) || seen.size >= MAX_EXCEPTIONS) return;
    seen.add(value);
    const id = exceptions.length;
    const mechanism = { ...link, id };
    if (!looksLikeError(value)) {
      const stack = id === 0 && entrance ? stackAbove(entrance) : undefined;
      mechanism.synthetic = true;
      exceptions.push({ type: 'Error', value: describe(value, scrubber), stack, mechanism });
      return;
    }
    const { name, message, stack, cause, errors } = value as Partial<AggregateError>;
    exceptions.push({ type: name || 'Error', value: message, stack: withoutMessage(stack, message), mechanism });
    if (cause != null) add(cause, { parentId: id, source: 'cause' });
    if (Array.isArray(errors) && (name === 'AggregateError' || errors.some(isError))) {
      mechanism.isGroup = true;
      errors.forEach((member, index) => add(member, { parentId: id, source: `errors[${index}]` }));
    }
  }

  add(thrown, how);
  return exceptions;
}

/** Errors that have been through JSON or a message port are plain objects. */
function looksLikeError(value: unknown): boolean {
  return isError(value) || typeof (value as Error | undefined)?.stack === 'string';
}

/** A message may be long enough to push the frames past the limit, or hold lines that look like frames. */
function withoutMessage(stack: unknown, message: unknown): string | undefined {
  if (typeof stack === 'string') return stack.replace(`: ${String(message)}\n`, '\n');
}
