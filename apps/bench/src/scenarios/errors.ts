import type { Bench } from '../bench';
import { errorLimit } from '../copy-limit';
import { errorLoad, storedPerSecond } from '../load';
import { median, repeatedly } from '../measure';

export async function benchErrors(bench: Bench): Promise<void> {
  const errata = await bench.start();
  const limit = await errorLimit(errata.db);
  bench.report('the error limit, rows a second', limit);

  const load = errorLoad(await errata.client.newProject());
  const rate = median(await repeatedly(3, () => storedPerSecond(load, bench.scaled(20_000))));
  bench.report('errors stored and grouped a second', rate);
  bench.report('  as a share of the limit', rate / limit, { atLeast: 0.15 });
}
