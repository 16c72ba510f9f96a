import { LRUCache } from 'lru-cache';
import type { Publisher } from './publisher';

/** Thirty projects at this rate at once would still leave one grouper idle at times. */
const ITEMS_PER_SECOND = 100;
const BURST = 500;

/** Sends what a project publishes beyond a modest rate to a second queue, so that a flood waits only behind floods. */
export class FairPublisher<Item extends { projectId: number }> {
  // A project that has been forgotten has a full allowance, as it would have had by then anyway.
  private readonly allowances = new LRUCache<number, { left: number; at: number }>({ max: 10_000 });

  constructor(
    private readonly ordinary: Pick<Publisher<Item>, 'publish'>,
    private readonly overflow: Pick<Publisher<Item>, 'publish'>,
  ) {}

  publish(item: Item): Promise<void> {
    const now = performance.now();
    const { left = BURST, at = now } = this.allowances.get(item.projectId) ?? {};
    const allowance = Math.min(BURST, left + ((now - at) / 1000) * ITEMS_PER_SECOND);
    const isWithin = allowance >= 1;
    this.allowances.set(item.projectId, { left: isWithin ? allowance - 1 : allowance, at: now });
    return (isWithin ? this.ordinary : this.overflow).publish(item);
  }
}
