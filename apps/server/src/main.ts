#!/usr/bin/env node
import { exitWith, runProcess, StartupError } from '@errata/service';
import { allInOne } from './all-in-one';
import { runOnDatabase } from './one-off';
import { SERVICE_NAMES, servicesNamed } from './services';

const USAGE = `Usage: errata-server [service…]
       errata-server retention --once [--dry-run]

With no service named, runs them all, and starts its own Postgres, Redis and NATS
wherever DATABASE_URL, REDIS_URL or NATS_URL is unset.

Services: ${SERVICE_NAMES.join(', ')}
Settings are environment variables; docs/settings.md lists them.`;

const args = process.argv.slice(2);
const unknown = args.find((arg) => !SERVICE_NAMES.includes(arg));

if (unknown === '--help' || unknown === '-h') {
  console.log(USAGE);
} else if (/^retention (?:--once|--once --dry-run|--dry-run --once)$/.test(args.join(' '))) {
  const { runRetentionOnce } = await import('@errata/retention');
  const options = { dryRun: args.includes('--dry-run'), print: console.log };
  await runOnDatabase((runtime, settings) => runRetentionOnce(runtime, settings, options)).catch(exitWith);
} else if (unknown?.startsWith('-')) {
  exitWith(new StartupError(`${unknown} cannot be used there; see errata-server --help.`));
} else if (unknown !== undefined) {
  exitWith(new StartupError(`There is no service "${unknown}"; choose from ${SERVICE_NAMES.join(', ')}.`));
} else {
  await (args.length > 0 ? runProcess(servicesNamed(args)) : runProcess(servicesNamed(SERVICE_NAMES), allInOne()));
}
