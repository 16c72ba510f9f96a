import { createHash } from 'node:crypto';
import type { ErrorEvent, Exception } from '@errata/model';
import { maskMessage } from './message';
import { stackParts } from './stack';

const VERSION = 1;

export interface Fingerprint {
  version: number;
  /** 32 hex digits. */
  hash: string;
  /** What was hashed. */
  parts: string[];
}

export function fingerprint(event: ErrorEvent): Fingerprint {
  const parts = event.fingerprint?.flatMap((part) => expand(part, event)) ?? defaultParts(event);
  const hash = createHash('sha256')
    .update(`${VERSION}\0${parts.join('\0')}`)
    .digest('hex');
  return { version: VERSION, hash: hash.slice(0, 32), parts };
}

function expand(part: string, event: ErrorEvent): string[] {
  const variable = /^\{\{\s*([\w.-]+)\s*\}\}$/.exec(part)?.[1];
  if (variable?.toLowerCase() === 'default') return defaultParts(event);
  return [`custom:${(variable && variableValue(variable, event)) ?? part}`];
}

function variableValue(name: string, event: ErrorEvent): string | undefined {
  const thrown = event.exceptions[0];
  if (name.startsWith('tags.')) return Object.entries(event.tags).find(([key]) => `tags.${key}` === name)?.[1];
  return new Map([
    ['transaction', event.transaction],
    ['level', event.level],
    ['logger', event.logger],
    ['message', event.message ?? thrown?.value],
    ['type', thrown?.type],
    ['error.type', thrown?.type],
    ['error.value', thrown?.value],
  ]).get(name);
}

function defaultParts(event: ErrorEvent): string[] {
  if (event.exceptions.some(({ type }) => type)) return withoutGroupWrappers(event.exceptions).flat();
  // One helper often sends every message, so its stack tells less than the text does.
  const text = event.messageTemplate ?? event.message;
  if (text) return [`message:${maskMessage(text)}`];
  const stack = event.exceptions.flatMap(({ frames }) => stackParts(frames));
  return stack.length > 0 ? stack : [`place:${event.transaction ?? event.logger ?? ''}`];
}

/** An `AggregateError` says nothing itself, and its members come in any order and number. */
function withoutGroupWrappers(exceptions: Exception[]): string[][] {
  const members = exceptions.filter(({ mechanism }) => !mechanism?.isGroup);
  if (members.length === exceptions.length || members.length === 0) return exceptions.map(exceptionParts);
  const distinct = new Map(members.map(exceptionParts).map((parts) => [parts.join('\0'), parts]));
  return [...distinct].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, parts]) => parts);
}

function exceptionParts({ type, value, frames, mechanism }: Exception): string[] {
  const stack = stackParts(frames);
  // Library frames are shared by unrelated faults, and a made-up exception has only its text to tell it apart.
  const stackSuffices = stack.length > 0 && frames.some(({ inApp }) => inApp) && !mechanism?.synthetic;
  return [`type:${type ?? ''}`, ...stack, ...(stackSuffices ? [] : [`message:${maskMessage(value ?? '')}`])];
}
