import type { ErrorEvent, ThresholdTrigger } from '@errata/model';
import { readBodies, readCounts, readUsers, type Cell, type Columns, type CountRow, type Source } from './event-reads';
import type { EventFilter, Facts } from './filter';
import { ALERT_LIMITS } from './limits';
import { WHOLE_PROJECT, type Series } from './thresholds';

/** A threshold, as far as it decides what has to be read. */
export interface Needs {
  trigger: ThresholdTrigger;
  filter: EventFilter;
}

export interface EventSeries {
  /** By issue, or for the whole project, each with the kind of event that contributed most. */
  of(needs: Needs): Map<number, { series: Series; leader: Facts & { issueId: number } }>;
  /** Whether there were more events than could be read for it. */
  isEstimate(needs: Needs): boolean;
}

/** The events of one issue that share a level, an environment and a release. */
interface Kind {
  facts: Facts & { issueId: number };
  slots: Map<number, { count: number; users: number[]; samples: Sample[] }>;
  /** They speak for the slots that have none of their own. */
  samples: Sample[];
}

type Sample = Facts & { user: number | null };

/** Reads a project's events once, for any number of rules. */
export async function readEventSeries(source: Source, rules: Needs[]): Promise<EventSeries> {
  const rows = await readCounts(source);
  const kinds = new Map(rows.map((row) => [keyOf(row), toKind(row)]));
  const cells = cellsOf(rows);
  const total = cells.reduce((sum, { count }) => sum + count, 0);

  if (total > 0 && rules.some(({ filter }) => filter.needsBody)) await addSamples(source, cells, kinds);
  if (total > 0 && rules.some(({ trigger, filter }) => trigger.type === 'user_count' && !filter.needsBody)) {
    for (const row of await readUsers(source, cells)) {
      const slot = kinds.get(keyOf(row))?.slots.get(row.slot);
      if (slot) slot.users = row.users;
    }
  }
  return {
    of: (needs) => seriesOf(kinds.values(), needs),
    isEstimate: ({ trigger, filter }) =>
      filter.needsBody ? total > ALERT_LIMITS.bodies : trigger.type === 'user_count' && total > ALERT_LIMITS.userEvents,
  };
}

function keyOf({ issueId, level, environment, release }: Columns): string {
  return `${issueId} ${level} ${environment}\0${release ?? ''}`;
}

function toKind({ slots, counts, release, ...facts }: CountRow): Kind {
  return {
    facts: { ...facts, release: release ?? undefined },
    slots: new Map(slots.map((slot, index) => [slot, { count: counts[index] ?? 0, users: [], samples: [] }])),
    samples: [],
  };
}

function cellsOf(rows: CountRow[]): Cell[] {
  const cells = new Map<string, Cell>();
  for (const { issueId, slots, counts } of rows) {
    for (const [index, slot] of slots.entries()) {
      const key = `${issueId} ${slot}`;
      cells.set(key, { issueId, slot, count: (cells.get(key)?.count ?? 0) + (counts[index] ?? 0) });
    }
  }
  return [...cells.values()];
}

async function addSamples(source: Source, cells: Cell[], kinds: Map<string, Kind>): Promise<void> {
  const ofIssue = new Map<number, ErrorEvent>();
  for (const row of await readBodies(source, cells)) {
    const body = JSON.parse(row.body) as ErrorEvent;
    ofIssue.set(row.issueId, body);
    const kind = kinds.get(keyOf(row));
    if (!kind) continue;
    const sample = { ...kind.facts, body, user: row.user };
    kind.samples.push(sample);
    kind.slots.get(row.slot)?.samples.push(sample);
  }
  for (const { facts, samples } of kinds.values()) {
    const body = ofIssue.get(facts.issueId);
    if (body && samples.length === 0) samples.push({ ...facts, body, user: null });
  }
}

function seriesOf(kinds: Iterable<Kind>, { trigger, filter }: Needs): ReturnType<EventSeries['of']> {
  const subjects = new Map<number, { series: Series; leader: Kind['facts']; lead: number }>();
  for (const { facts, slots, samples } of kinds) {
    const hits = new Set(filter.needsBody ? samples.filter(filter.matches) : []);
    if (filter.needsBody ? hits.size === 0 : !filter.matches(facts)) continue;

    const id = trigger.scope === 'issue' ? facts.issueId : WHOLE_PROJECT;
    const subject = subjects.get(id) ?? { series: new Map() as Series, leader: facts, lead: 0 };
    subjects.set(id, subject);
    for (const [number, slot] of slots) {
      const own = slot.samples.filter((sample) => hits.has(sample));
      const share = slot.samples.length > 0 ? own.length / slot.samples.length : hits.size / samples.length;
      const count = filter.needsBody ? slot.count * share : slot.count;
      const cell = subject.series.get(number) ?? { count: 0, users: [] };
      cell.count += count;
      cell.users?.push(filter.needsBody ? [...new Set(own.flatMap(({ user }) => user ?? []))] : slot.users);
      subject.series.set(number, cell);
      if (count > subject.lead) Object.assign(subject, { leader: facts, lead: count });
    }
  }
  return subjects;
}
