import { ROUND_BYTES, type Delivery } from './inbox';

const MAX_BYTES = 64 * 2 ** 20;
/** Keeps the number of messages in hand well below the consumer's `max_ack_pending`. */
const LEAST_MESSAGE_BYTES = 8 * 1024;
/** How much of a blocked project's items is offered, to find out whether it still is. */
const PROBE_LENGTH = 64 * 1024;

type Project = number | undefined;

/** The items that have been opened and not yet handled, oldest first. Between rounds, those that are postponed. */
export class PendingItems<Item> {
  private readonly items = new Map<Item, { json: string; delivery: Delivery }>();
  private readonly deliveries = new Map<Delivery, { unhandled: number; bytes: number }>();
  private bytes = 0;
  /** The projects that had items left over from the last round, and those of them that had some postponed in it. */
  private behind = new Set<Project>();
  private blocked = new Set<Project>();

  get isEmpty(): boolean {
    return this.items.size === 0;
  }

  get isFull(): boolean {
    return this.bytes >= MAX_BYTES;
  }

  /** Whether some items wait only for their turn. */
  get canProceed(): boolean {
    return this.behind.size > this.blocked.size;
  }

  add(delivery: Delivery, items: Map<Item, string>): void {
    let length = 0;
    for (const [item, json] of items) {
      this.items.set(item, { json, delivery });
      length += json.length;
    }
    const bytes = Math.max(length, delivery.message.data.length, LEAST_MESSAGE_BYTES);
    this.deliveries.set(delivery, { unhandled: items.size, bytes });
    this.bytes += bytes;
  }

  jsonOf(item: Item): string | undefined {
    return this.items.get(item)?.json;
  }

  /** Of a project that is behind, only the oldest items: its backlog must not make everyone's rounds long. */
  nextRound(): Item[] {
    const share = Math.max(PROBE_LENGTH, ROUND_BYTES / this.behind.size);
    const left = new Map(
      [...this.behind].map((project) => [project, this.blocked.has(project) ? PROBE_LENGTH : share]),
    );
    const round: Item[] = [];
    for (const [item, { json }] of this.items) {
      const length = left.get(projectOf(item)) ?? Infinity;
      if (length <= 0) continue;
      left.set(projectOf(item), length - json.length);
      round.push(item);
    }
    return round;
  }

  /** Gives the deliveries that have nothing left to handle. */
  settle(round: Item[], postponed: readonly Item[]): Delivery[] {
    const staying = new Set(postponed);
    this.blocked = new Set();
    for (const item of round) {
      if (staying.has(item)) this.blocked.add(projectOf(item));
      else this.remove(item);
    }
    this.behind = new Set([...this.items.keys()].map(projectOf));

    const finished: Delivery[] = [];
    for (const [delivery, { unhandled, bytes }] of this.deliveries) {
      if (unhandled > 0) continue;
      finished.push(delivery);
      this.deliveries.delete(delivery);
      this.bytes -= bytes;
    }
    return finished;
  }

  /** Gives the deliveries that it had. */
  clear(): Delivery[] {
    return this.settle([...this.items.keys()], []);
  }

  private remove(item: Item): void {
    const entry = this.items.get(item);
    const progress = entry && this.deliveries.get(entry.delivery);
    if (progress) progress.unhandled--;
    this.items.delete(item);
  }
}

/** Parts the items that would overtake a postponed one of their project from those that would not. */
export function splitBehind<Item>(items: Item[], postponed: readonly Item[]): [behind: Item[], free: Item[]] {
  const projects = new Set(postponed.map(projectOf));
  const isBehind = (item: Item): boolean => projects.has(projectOf(item));
  return [items.filter(isBehind), items.filter((item) => !isBehind(item))];
}

function projectOf(item: unknown): Project {
  return (item as { projectId?: number }).projectId;
}
