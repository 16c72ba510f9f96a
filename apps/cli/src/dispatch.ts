import { parseArgs } from 'node:util';
import { UsageError, type Command, type Option } from './command';
import { Output } from './terminal/output';

/** Filled in by the build. */
declare const ERRATA_VERSION: string;

const COMMON_OPTIONS: Record<string, Option> = {
  json: { help: 'Print JSON, for scripts' },
  help: { short: 'h', help: 'Show this help' },
};

export async function dispatch(commands: Command[], argv: string[]): Promise<void> {
  const [first = '', second = ''] = argv;
  if (first === '--version') return new Output(false).line(ERRATA_VERSION);
  const command = commands.find(({ name }) => name === first || name === `${first} ${second}`);
  if (!command) return offerCommands(commands, argv);

  const { values, positionals } = parse(command, argv.slice(command.name.split(' ').length));
  if (values.help) return describe(command);
  const { args = [] } = command;
  const missing = args.filter((name) => !name.startsWith('['))[positionals.length];
  if (missing) throw misuse(command, `${missing.replace('...', '')} is missing.`);
  if (positionals.length > args.length && !args.at(-1)?.includes('...'))
    throw misuse(command, `Unexpected argument "${positionals[args.length]}".`);
  // An unset variable in a script must not pass for a choice.
  if ([...positionals, ...Object.values(values)].includes('')) throw misuse(command, 'An argument is empty.');
  await command.run({ args: positionals, options: values as never, out: new Output(values.json === true) });
}

function parse(command: Command, args: string[]) {
  const options = Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(
    ([name, { value, short }]) => [name, { type: value ? 'string' : 'boolean', ...(short && { short }) }] as const,
  );
  try {
    return parseArgs({ args, options: Object.fromEntries(options), allowPositionals: true });
  } catch (error) {
    throw misuse(command, `${(error as Error).message.split(/\.\s/)[0]}.`);
  }
}

function misuse({ name }: Command, fault: string): UsageError {
  return new UsageError(`${fault} See "errata ${name} --help".`);
}

function offerCommands(commands: Command[], argv: string[]): void {
  const group = commands.filter(({ name }) => name.startsWith(`${argv[0]} `));
  const [word] = argv.slice(group.length > 0 ? 1 : 0);
  if (word !== undefined && !['help', '--help', '-h'].includes(word)) {
    const prefix = group.length > 0 ? `errata ${argv[0]}` : 'errata';
    throw new UsageError(`There is no command "${prefix} ${word}". See "${prefix} --help".`);
  }
  const out = new Output(false, word === undefined ? process.stderr : process.stdout);
  out.line('Usage: errata COMMAND [OPTIONS]', 'bold');
  out.line();
  out.rows((group.length > 0 ? group : commands).map((command) => [`  ${usageOf(command)}`, command.summary]));
  out.line();
  out.line('Every command takes --json and --help. ERRATA_URL and ERRATA_TOKEN take the place of a login.');
  if (word === undefined) throw new UsageError('Name a command.');
}

function describe(command: Command): void {
  const out = new Output(false);
  out.line(`Usage: errata ${usageOf(command)} [OPTIONS]`, 'bold');
  out.line();
  out.line(`${command.summary}.`);
  out.line();
  out.rows(
    Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(([name, { value = '', short, help }]) => [
      `  ${short ? `-${short},` : '   '} --${name} ${value}`,
      help,
    ]),
  );
}

function usageOf({ name, args = [] }: Command): string {
  return [name, ...args].join(' ');
}
