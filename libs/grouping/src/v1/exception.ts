import type { Exception } from '@errata/model';
import { ignored, used, type GroupingComponent } from './component';
import { withoutGeneratedParts } from './frames/names';
import { maskMessage } from './messages/mask';
import { describeStack, type Stack } from './stack';

export interface Surroundings {
  platform: string;
  /** Whether this exception or any other in the event has a frame of the application's. */
  eventHasOwnFrames: boolean;
  hasCause: boolean;
}

const OVERFLOW = /StackOverflow|RecursionError|SystemStackError|call stack size|too much recursion|^stack overflow/;
/** A signal's message holds addresses, and whatever text was found near them. */
const SIGNAL = /^(?:SIG[A-Z]+$|EXC_|EXCEPTION_|0x)/;
/** The stack of such a Go error is taken where it is reported. */
const GO_ERROR_WITHOUT_STACK = /^\*?(?:errors\.errorString|fmt\.wrapErrors?)$/;

export function describeException(exception: Exception, surroundings: Surroundings): GroupingComponent[] {
  const { type = '', value, frames } = exception;
  const isOverflow = OVERFLOW.test(type) || OVERFLOW.test(value?.slice(0, 40) ?? '');
  const stack = describeStack(frames, { ...surroundings, isOverflow });
  const components = type ? [typeComponent(exception, surroundings.platform), ...stack.components] : stack.components;
  if (value) components.push(valueComponent(exception, value, stack, surroundings));
  return components;
}

function typeComponent({ type = '', module }: Exception, platform: string): GroupingComponent {
  const isScript = platform === 'javascript' || platform === 'node';
  if (isScript && /^[\w$]{1,2}$/.test(type)) return ignored('type', type, 'a minified name');
  const isQualified = !module || isScript || module === 'builtins' || module === '__main__' || type.includes('.');
  const name = isQualified ? type : `${module}.${type}`;
  return used('type', name.startsWith('0x') ? name : withoutGeneratedParts(name).replace(/ \/ $/, ''));
}

function valueComponent(
  { type = '', mechanism }: Exception,
  value: string,
  { strength }: Stack,
  { hasCause }: Surroundings,
): GroupingComponent {
  const needed = (reason: string): GroupingComponent => used('message', maskMessage(value), reason);
  if (strength !== 'none' && SIGNAL.test(type)) return ignored('message', value, 'describes the state of memory');
  if (strength === 'own') {
    if (mechanism?.synthetic || (!hasCause && GO_ERROR_WITHOUT_STACK.test(type))) {
      return needed('the stack shows where the error was reported, not where it arose');
    }
    if (type === 'panic' && value.startsWith('runtime error')) return needed('names the kind of panic');
    return ignored('message', value, 'the stack says more');
  }
  if (hasCause && strength !== 'vague') return ignored('message', value, 'the cause says more');
  return needed(strength === 'vague' ? 'the throw site has no lasting name' : "no frame is the application's");
}
