import type { Exception, Frame } from '@errata/model';

const CLOSURE = /^(?:func)?\d+$/;
/** A path that `-trimpath` left of the standard library, or of a dependency. */
const TRIMMED_LIBRARY =
  /^(?:runtime|reflect|testing|sync|syscall|os|io|fmt|time|context|log|sort|slices|strings|bytes|bufio|net|database|encoding|crypto|internal|text|html)\/|@v\d/;

/** Closures are numbered, and an inlined one also takes the names of its callers: `main.func1.total.1`. */
export function goName(frame: Frame, caller: Frame | undefined): string {
  const parts = partsOf(frame);
  if (!parts.some((part) => CLOSURE.test(part))) return parts.join('.');
  // Sentry's SDK leaves out the enclosing function's name if that function is the caller.
  const enclosing = [...(caller ? partsOf(caller) : []), ...parts].findLast((part) => !CLOSURE.test(part));
  return `${enclosing ?? ''}.func`;
}

function partsOf({ function: name = '', module }: Frame): string[] {
  const local = module && name.startsWith(`${module}.`) ? name.slice(module.length + 1) : name;
  // In `main.func1`, `main` is the function and not the package.
  return (/^func\d/.test(local) ? name : local).replace(/\[[^[\]]*]|[(*)]|-range\d+/g, '').split('.');
}

/** In a program built with `-trimpath`, Sentry's SDK takes every frame for a library's. */
export function withTrimmedPathsInApp(exceptions: Exception[]): Exception[] {
  if (exceptions.some(({ frames }) => frames.some(({ inApp }) => inApp))) return exceptions;
  const isOwn = ({ file = '/' }: Frame): boolean => !/^(?:\/|[A-Z]:)/.test(file) && !TRIMMED_LIBRARY.test(file);
  return exceptions.map((it) => ({ ...it, frames: it.frames.map((frame) => ({ ...frame, inApp: isOwn(frame) })) }));
}
