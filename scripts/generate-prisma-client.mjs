import { execFileSync } from 'node:child_process';

// Generating never runs the schema engine, but Prisma downloads one unless it is given some executable.
const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
execFileSync('node_modules/.bin/prisma', ['generate', '--no-hints'], { env, stdio: 'inherit' });
