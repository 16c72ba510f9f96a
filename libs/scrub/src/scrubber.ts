import { RE2JS } from 're2js';
import type { Json, JsonObject } from '@errata/model';
import { replaceAssignedValues } from './assignments';
import { isCardNumber, replaceCardNumbers } from './cards';
import { fieldClassifier, SECRET_NAME_HINT } from './field-names';
import { FILTERED, replaceTokens, SHAPE_HINT } from './secrets-in-text';

/** A project's additions to the built-in rules. */
export interface ScrubRules {
  fields: string[];
  /** In RE2 syntax, which cannot backtrack. */
  patterns: string[];
}

export interface Scrubber {
  text(text: string): string;
  /** Only string literals and what is secret by its shape: `token = read()` gives nothing away. */
  code(text: string): string;
  /** A value with the name that it is kept under. Structures are changed in place. */
  field(name: string, value: string): string;
  field(name: string, value: Json): Json;
  object(object: JsonObject): void;
}

export function createScrubber(rules: ScrubRules): Scrubber {
  const kindOf = fieldClassifier(rules.fields);
  const isSecret = (name: string): boolean => kindOf(name) === 'secret';
  const mayNameSecret = (input: string): boolean => rules.fields.length > 0 || SECRET_NAME_HINT.test(input);
  const patterns = rules.patterns.map((pattern) => RE2JS.compile(pattern));

  function byShape(input: string, mayBeCard = true): string {
    let output = input;
    if (SHAPE_HINT.test(output)) output = replaceTokens(mayBeCard ? replaceCardNumbers(output, FILTERED) : output);
    for (const pattern of patterns) output = pattern.matcher(output).replaceAll(FILTERED);
    return output;
  }

  function text(input: string, mayBeCard = true): string {
    return byShape(mayNameSecret(input) ? replaceAssignedValues(input, isSecret) : input, mayBeCard);
  }

  function code(input: string): string {
    return byShape(mayNameSecret(input) ? replaceAssignedValues(input, isSecret, { onlyQuoted: true }) : input);
  }

  function field(name: string, value: string): string;
  function field(name: string, value: Json): Json;
  function field(name: string, value: Json): Json {
    if (value === null || typeof value === 'boolean') return value;
    const kind = kindOf(name);
    if (kind === 'secret') return FILTERED;
    if (typeof value === 'string') return text(value, kind === 'plain');
    if (typeof value === 'number')
      return kind === 'plain' && value > 1e13 && isCardNumber(String(value)) ? FILTERED : value;
    if (!Array.isArray(value)) {
      object(value);
      return value;
    }
    // Headers and form fields often come as [name, value].
    const [first] = value;
    if (value.length === 2 && typeof first === 'string' && /^[\w.-]+$/.test(first) && isSecret(first))
      return [first, FILTERED];
    return value.map((item, index) => field(optionName(value[index - 1]) ?? name, item));
  }

  function object(target: JsonObject): void {
    const label = target.name ?? target.key;
    for (const name of Object.keys(target)) {
      target[name] = field(name === 'value' && typeof label === 'string' ? label : name, target[name] ?? null);
    }
  }

  return { text, code, field, object };
}

/** In a command line such as Python's `sys.argv`, an option names the value that follows it. */
function optionName(argument: Json | undefined): string | undefined {
  return typeof argument === 'string' && /^--[\w-]+$/.test(argument) ? argument : undefined;
}

/** Why a pattern cannot be used, if it cannot. */
export function patternProblem(pattern: string): string | undefined {
  try {
    return RE2JS.compile(pattern).matches('') ? 'it matches empty text' : undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}
