import type { ProjectClient } from '@errata/e2e';
import type { Bench } from '../bench';
import { errorLoad, storedPerSecond } from '../load';
import { medianMilliseconds } from '../measure';
import { Workload } from '../workload';

const EVENTS_PER_ISSUE = 10;
const EVENTS_PER_REQUEST = 50;
const READS = 31;
const ISSUE_PAGE = ['', '/events/latest', '/events', '/tags', '/timeline', '/activity', '/similar', '/fingerprints'];

export async function benchIssues(bench: Bench): Promise<void> {
  const errata = await bench.start();
  const project = await errata.client.newProject();
  const workload = new Workload(7);
  let [events, issues] = [0, 0];
  let smaller: Record<string, number> | undefined;

  for (const size of [100_000, 1_000_000].map((count) => bench.scaled(count))) {
    const bugs = Math.ceil(size / EVENTS_PER_ISSUE);
    // Every bug occurs once, and then a few of them cause most of the rest.
    const nextEvent = (): string => JSON.stringify(workload.error(issues < bugs ? issues++ : workload.bug(bugs)));
    await storedPerSecond(errorLoad(project, nextEvent, EVENTS_PER_REQUEST), size - events);
    events = size;
    // What autovacuum does within a minute or so, and would otherwise do during the measurement.
    await errata.db.query('VACUUM ANALYZE');
    await errata.db.query('CHECKPOINT');

    const made = await errata.db.prisma.issue.count({ where: { projectId: project.id } });
    console.log(`  at ${size.toLocaleString('en')} events in ${made.toLocaleString('en')} issues`);
    const reads = await timeReads(project);
    bench.reportGrowth(reads, smaller);
    smaller = reads;
  }
}

async function timeReads(project: ProjectClient): Promise<Record<string, number>> {
  const times: Record<string, number> = {};
  const list = (sort: string): Promise<{ id: number }[]> => project.get(`/issues?query=is:unresolved&sort=${sort}`);
  for (const sort of ['lastSeen', 'firstSeen', 'count', 'users']) {
    times[`the issue list by ${sort}`] = await medianMilliseconds(READS, () => list(sort));
  }
  const open = (id?: number): Promise<unknown> =>
    Promise.all(ISSUE_PAGE.map((part) => project.get(`/issues/${id}${part}`)));
  const [[largest], newest] = [await list('count'), await list('firstSeen')];
  times['the page of the largest issue'] = await medianMilliseconds(READS, () => open(largest?.id));
  times['the page of a new issue'] = await medianMilliseconds(READS, (round) => open(newest[round]?.id));
  return times;
}
