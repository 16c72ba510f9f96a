import { anyOf, MASK } from './patterns';

const DAY = /(?:Mon|Tues?|Wed(?:nes)?|Thu(?:rs)?|Fri|Sat(?:ur)?|Sun)(?:day)?/.source;
const MONTH =
  /(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:t|tember)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)/
    .source;

/** Values that hold spaces or punctuation, and so cannot be judged a word at a time. */
const SHAPES = anyOf(
  [
    /\[Filtered]/, // what the scrubber took out
    /(?<![\w+.:-])(?:[a-z]{2,10}:)?[a-zA-Z][\w+.-]{1,20}:\/\/[^\s"'<>]*/, // URL
    /(?<=[("'`])(?:[A-Za-z]:\\|~?\/)[^()"'`]{1,300}(?=[)"'`])/, // enclosed path, which may hold spaces
    /(?<![\w\\])(?:[A-Za-z]:[\\/]|\\\\)(?:[^\s\\/"',;:]{1,60}(?: [^\s\\/"',;:]{1,30}){0,3}\\)*[^\s"',;)\]]*/, // Windows path
    /(?<![\w/)\]<])(?:~|\.\.?)?\/[\w.~%*$@{/-](?:[^\s"',;()<>[\]]| [A-Z]\w{0,30}\/)*/, // Unix path
    /(?<![\w:])(?:[\da-fA-F]{1,4}:){3,}[\da-fA-F]{1,4}(?!\w)/, // MAC or IPv6 address
    /\b\d{4}:[\da-f]{2}:[\da-f]{2}\.\d/, // PCI address
    /(?<=\w):latest\b/, // an image's tag, where others have a number
    /(?<![\w:])(?=[a-f:]{0,9}\d)(?:[\da-f]{1,4}:){1,6}(?::[\da-f]{1,4}){1,6}(?!\w)/, // short IPv6 address
    /(?<![\w.$])[A-Za-z_][\w.$]{0,200}\{[\da-f]{5,8} [^{}]{0,300}(?:\{[^{}]{0,300}){0,4}\}{1,5}/, // `Record{1f3a9c state}`
    /(?<![\w.-])[a-zA-Z][\w-]{0,62}(?:\.[\w-]{1,63}){1,8}:\d{1,5}\b/, // host and port
    /(?<=\b(?:[Pp]rocess|pid|PID) \d{1,10} )\([^()]{1,60}\)|(?<=\) CMD )\(.*/, // a process's name, or cron's command
    /(?<=\b(?:to|from|host|server|tcp|ECONNREFUSED) )[a-z][a-z-]{0,62}:\d{2,5}\b/, // bare host and port
    new RegExp(`\\b${DAY},? (?=\\d|${MONTH} \\d)|\\b${MONTH}\\.?(?= \\d)|(?<=\\d )${MONTH}\\b`), // names in a date
    /(?<=\d:\d\d(?:[.,]\d{1,9})? )(?:[AP]M )?(?:[AP]M|[ap]m|(?!POST)[A-Z]{1,2}[SD]T|UTC|GMT|[CEW]ET|MSK|HKT|SGT)\b/, // time zone
    /(?<=GMT[+-]\d{4} )\([A-Z][\w ]{1,50}\)/, // JavaScript's name for the zone
    /(?<![\w.$])[a-zA-Z_$]{1,2}(?=(?:\.[\w.$]{1,100})? is (?:not (?:a function|defined|iterable|a constructor)|undefined|null))/, // minified name
  ],
  'g',
);

export function maskShapes(text: string): string {
  return text.replace(SHAPES, MASK);
}
