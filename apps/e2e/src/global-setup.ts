import { obtainBinaries } from '@errata/server';

/** Once, rather than in every test file at the same time. */
export async function setup(): Promise<void> {
  await obtainBinaries(console.error);
}
