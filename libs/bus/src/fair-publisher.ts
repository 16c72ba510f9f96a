import { LRUCache } from 'lru-cache';
import type { Publisher } from './publisher';
import type { Allowance } from './streams';

/**
 * What overflows is charged in part, so at this many times its allowance a project leaves the ordinary queue altogether,
 * until a second after its flood. Its rows are busy then, and would slow every batch that it shared.
 */
const FLOOD_FACTOR = 3;

/** An item that has been turned into JSON elsewhere, such as on a worker thread. */
export interface SerializedItem {
  projectId: number;
  /** Its logs and spans, or 1 for an event. */
  count: number;
  /** On one line, as `JSON.stringify` gives it. */
  json: string;
}

/** Sends what a project publishes beyond a modest rate to a second queue, so that a flood waits only behind floods. */
export class FairPublisher<Item extends { projectId: number }> {
  // A project that has been forgotten has a full allowance, as it would have had by then anyway.
  private readonly balances = new LRUCache<number, { left: number; at: number }>({ max: 10_000 });

  constructor(
    private readonly publishers: Record<'ordinary' | 'overflow', Publisher<Item>>,
    private readonly allowance: Allowance<Item>,
    private readonly maxStreamBytes: number,
  ) {}

  publish(item: Item): Promise<void> {
    const { projectId } = item;
    return this.publishSerialized({ projectId, count: this.allowance.countOf(item), json: JSON.stringify(item) });
  }

  publishSerialized({ projectId, count, json }: SerializedItem): Promise<void> {
    const weight = Math.max(count, Buffer.byteLength(json) / this.allowance.bytesEach(this.maxStreamBytes));
    return this.publishers[this.spend(projectId, weight) ? 'ordinary' : 'overflow'].publishJson(json);
  }

  private spend(projectId: number, weight: number): boolean {
    const { burst, perSecond } = this.allowance;
    const now = performance.now();
    const { left = burst, at = now } = this.balances.get(projectId) ?? {};
    const balance = Math.min(burst, left + ((now - at) / 1000) * perSecond);
    // One item that outweighs a whole burst is no flood. It leaves a debt.
    const isWithin = balance >= Math.min(weight, burst);
    const overflowed = Math.max(balance - weight / FLOOD_FACTOR, Math.min(balance, -perSecond));
    this.balances.set(projectId, { left: isWithin ? balance - weight : overflowed, at: now });
    return isWithin;
  }
}
