import { UsageError } from './command';
import { ACCOUNT_COMMANDS } from './commands/account';
import { ISSUE_COMMANDS } from './commands/issues';
import { LOG_COMMANDS } from './commands/logs';
import { PROJECT_COMMANDS } from './commands/projects';
import { RELEASE_COMMANDS } from './commands/releases';
import { sendTest } from './commands/send-test';
import { SOURCE_MAP_COMMANDS } from './commands/sourcemaps';
import { dispatch } from './dispatch';
import { complain } from './terminal/output';

const COMMANDS = [
  ACCOUNT_COMMANDS,
  PROJECT_COMMANDS,
  RELEASE_COMMANDS,
  SOURCE_MAP_COMMANDS,
  ISSUE_COMMANDS,
  LOG_COMMANDS,
  sendTest,
].flat();

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await dispatch(COMMANDS, process.argv.slice(2));
} catch (error) {
  complain(error instanceof Error ? error.message : String(error));
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
