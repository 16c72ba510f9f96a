import { FIELD_LIMITS, type Exception } from '@errata/model';
import { parseStack } from '@errata/stacktrace';
import { readText, type Loose } from './loose';

export interface Stack {
  platform?: string;
  /** The thrown error first. */
  exceptions: Exception[];
}

/** Gives nothing unless the value is text that holds a stack. */
export function readStackText(value: Loose): Stack | undefined {
  const stack = typeof value === 'string' ? parseStack(value) : undefined;
  const thrown = stack?.exceptions[0];
  if (!stack || !thrown) return undefined;
  thrown.stackText = readText(value, FIELD_LIMITS.stackText);
  // TraceHub takes a stack without an exception from inside its own logging call.
  while (!thrown.type && /[\\/]tracehub[\\/]client\.py$/.test(thrown.frames[0]?.file ?? '')) thrown.frames.shift();
  return stack;
}

/** Frames and causes come from the text. What the client stated about the thrown error is more exact than that. */
export function withStack(stated: Exception, { exceptions: [parsed, ...causes] }: Stack): Exception[] {
  const thrown: Exception = {
    ...parsed,
    type: stated.type ?? parsed?.type,
    value: stated.value ?? parsed?.value,
    module: stated.module ?? parsed?.module,
    frames: parsed?.frames ?? [],
    mechanism: parsed?.mechanism ? { ...stated.mechanism, ...parsed.mechanism } : stated.mechanism,
  };
  return [thrown, ...causes];
}
