import { endpointOf } from './dsn';
import { LEVELS, type Attributes, type ErrataEvent, type Level } from './wire';

export interface CommonOptions {
  /** The project's DSN. Without one the SDK stays off. */
  dsn?: string;
  release?: string;
  environment?: string;
  service?: string;
  /** The share of events that is kept, from 0 to 1. */
  errorSampleRate?: number;
  /** The share of logs below `error` that is kept, from 0 to 1. */
  logSampleRate?: number;
  /** The share of the traces that begin here that is kept, from 0 to 1. */
  traceSampleRate?: number;
  /** Logs below it are ignored. */
  minLevel?: Level;
  /** Added to every log. */
  attributes?: Attributes;
  /** Adds the file and line of the call to every log. */
  sourceLocation?: boolean;
  /** Returns the event, changed or not, or nothing to drop it. */
  beforeSend?: (event: ErrataEvent, thrown: unknown) => ErrataEvent | null | undefined;
  /** More names of fields whose values are filtered. */
  scrubFields?: string[];
  /** More patterns that are filtered from text. */
  scrubPatterns?: (RegExp | string)[];
  /** The origins that get trace headers: by default all on a server, and the page's own in a browser. */
  traceOrigins?: string[];
  maxBreadcrumbs?: number;
  /** What may wait in memory. */
  maxBufferBytes?: number;
  /** How many milliseconds an entry waits for others. */
  flushInterval?: number;
  /** Prints what the SDK does and why. */
  debug?: boolean;
}

const DEFAULTS = {
  errorSampleRate: 1,
  logSampleRate: 1,
  traceSampleRate: 1,
  maxBreadcrumbs: 50,
  maxBufferBytes: 8 << 20,
  flushInterval: 1000,
};

export type Settings = CommonOptions & typeof DEFAULTS & { endpoint: string; say: (...words: unknown[]) => void };

/** What a value must be, in words and as a test. */
export type Rule = [string, (value: unknown) => unknown];

const ofType = (type: string): Rule => [`of type ${type}`, (value) => typeof value === type];
const between = (least: number, most: number): Rule => [
  `a number from ${least} to ${most}`,
  (value) => typeof value === 'number' && value >= least && value <= most,
];
const listOf = (what: string, test: Rule[1]): Rule => [
  `a list of ${what}`,
  (value) => Array.isArray(value) && value.every(test),
];

export const TEXT = ofType('string');
export const BYTES = between(1024, Infinity);
const SHARE = between(0, 1);
const SWITCH = ofType('boolean');
const OBJECT = ofType('object');

const RULES: Record<keyof CommonOptions, Rule> = {
  dsn: ['like https://KEY@HOST/1', (value) => value === '' || endpointOf(value as string)],
  release: TEXT,
  environment: TEXT,
  service: TEXT,
  errorSampleRate: SHARE,
  logSampleRate: SHARE,
  traceSampleRate: SHARE,
  minLevel: [`one of ${LEVELS.join()}`, (value) => LEVELS.includes(value as Level)],
  attributes: OBJECT,
  sourceLocation: SWITCH,
  beforeSend: ['a synchronous function', (value) => (value as object).constructor.name === 'Function'],
  scrubFields: listOf('strings', TEXT[1]),
  scrubPatterns: listOf('patterns', (value) => RegExp(value as string) && value),
  traceOrigins: listOf('origins', (value) => new URL(value as string).origin === value),
  maxBreadcrumbs: between(0, 1000),
  maxBufferBytes: BYTES,
  flushInterval: between(0, 3_600_000),
  debug: SWITCH,
};

/** Throws for a bad option, and gives nothing without a DSN. */
export function readOptions<Options extends CommonOptions>(
  options: Options,
  defaults: CommonOptions,
  moreRules?: Record<string, Rule>,
): (Settings & Options) | undefined {
  check('options', options, OBJECT);
  const rules: Record<string, Rule> = { ...RULES, ...moreRules };
  const given: Attributes = { ...DEFAULTS, ...defaults };
  for (const [name, value] of Object.entries(options)) given[name] = value ?? given[name];
  for (const [name, value] of Object.entries(given)) if (value != null) check(name, value, rules[name]);

  const { dsn = '', debug } = given as CommonOptions;
  const say = (...words: unknown[]): void => void (debug && console.warn('Errata:', ...words));
  const endpoint = endpointOf(dsn);
  if (endpoint) return { ...(given as unknown as Settings & Options), endpoint, say };
  say('There is no DSN.');
}

function check(name: string, value: unknown, rule: Rule | undefined): void {
  try {
    if (rule?.[1](value)) return;
  } catch {
    // A test that throws has failed.
  }
  throw new TypeError(`Errata: ${name} ${rule ? `must be ${rule[0]}` : 'is not an option'}.`);
}
