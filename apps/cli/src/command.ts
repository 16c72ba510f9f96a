import type { Output } from './terminal/output';

/** The command line itself is wrong, which exit code 2 tells from a failure. */
export class UsageError extends Error {}

export interface Option {
  /** What its value is called in the help. Without one, it is a flag. */
  value?: string;
  short?: string;
  help: string;
}

type Values<Options> = { [Name in keyof Options]?: Options[Name] extends { value: string } ? string : boolean };

export interface Command<Options extends Record<string, Option> = Record<string, Option>> {
  /** One word, or a group's and its own. */
  name: string;
  /** As the help shows them: `NAME` is required, `[NAME]` optional, and `NAME...` one or more. */
  args?: string[];
  summary: string;
  options?: Options;
  run(invocation: { args: string[]; options: Values<Options>; out: Output }): Promise<void>;
}

/** Gives `run` the types of the options that stand beside it. */
export function command<const Options extends Record<string, Option>>(definition: Command<Options>): Command {
  return definition;
}

export const LIMIT_OPTION = { limit: { value: 'N', help: 'How many to list, up to 1000 (default 25)' } } as const;

export function readLimit(text = '25'): number {
  return readCount('--limit', text, 1000);
}

export function readCount(what: string, text: string, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
  throw new UsageError(`${what} must be a whole number from 1 to ${max}, not "${text}".`);
}
