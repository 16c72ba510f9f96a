import { StartupError } from '@errata/service';
import { runOnDatabase } from './database';

interface Command {
  /** What follows its name: words in capitals are arguments, and those in brackets may be left out. */
  usage: string;
  summary: string;
  run: (args: string[]) => Promise<void>;
}

// Each loads its code only when it runs.
export const COMMANDS: Record<string, Command> = {
  doctor: {
    usage: '',
    summary: 'Check the settings, the servers and the backlog',
    run: async () => (await import('./doctor')).doctor(),
  },
  migrate: {
    usage: '',
    summary: 'Bring the database up to date, as every service also does when it starts',
    run: () => runOnDatabase((runtime) => runtime.database().then(() => console.log('The database is up to date.'))),
  },
  backup: {
    usage: 'FOLDER',
    summary: 'Copy all data to a new folder, also while Errata runs',
    async run([folder = '']) {
      const { backUp } = await import('./backup');
      await runOnDatabase((runtime, settings) => backUp(folder, runtime, settings));
    },
  },
  restore: {
    usage: 'FOLDER',
    summary: 'Fill an empty installation from a backup',
    async run([folder = '']) {
      const { restore } = await import('./backup');
      await runOnDatabase((runtime, settings) => restore(folder, runtime, settings), { mayCreate: true });
    },
  },
  'reset-password': {
    usage: 'EMAIL',
    summary: "Give a user a new password, and end the user's sessions",
    async run([email = '']) {
      const { resetPasswordOf } = await import('@errata/api');
      await runOnDatabase(async (runtime) => {
        const password = await resetPasswordOf(await runtime.database(), email);
        if (!password) throw new StartupError(`No user has the email ${JSON.stringify(email)}.`);
        console.log(`The new password is ${password}`);
      });
    },
  },
  retention: {
    usage: '--once [--dry-run]',
    summary: 'Seal, move and expire whatever is due',
    async run(args) {
      const { runRetentionOnce } = await import('@errata/retention');
      const options = { dryRun: args.includes('--dry-run'), print: console.log };
      await runOnDatabase((runtime) => runRetentionOnce(runtime, options));
    },
  },
};

export function runCommand(name: string, { usage, run }: Command, args: string[]): Promise<void> {
  const words = usage.split(' ').filter(Boolean);
  const isFlag = (word: string): boolean => /^\[?-/.test(word);
  const fits =
    args.filter((arg) => !isFlag(arg)).length === words.filter((word) => !isFlag(word)).length &&
    args.filter(isFlag).every((flag) => words.includes(flag) || words.includes(`[${flag}]`)) &&
    words.filter((word) => word.startsWith('-')).every((flag) => args.includes(flag));
  return fits ? run(args) : Promise.reject(new StartupError(`Usage: errata-server ${name} ${usage}`.trim()));
}
