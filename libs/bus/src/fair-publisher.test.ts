import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { FairPublisher } from './fair-publisher';
import { ERRORS_TO_GROUP } from './streams';

const { allowance } = ERRORS_TO_GROUP;
let ordinary, publisher;

beforeEach(() => {
  vi.useFakeTimers();
  const queues = { ordinary: { publishJson: () => ordinary++ }, overflow: { publishJson: () => {} } };
  publisher = new FairPublisher(queues, allowance, 2 ** 30);
});
afterEach(() => vi.useRealTimers());

/** Gives the share that went to the ordinary queue. */
function sendFor(seconds, timesTheAllowance) {
  const count = seconds * allowance.perSecond * timesTheAllowance;
  ordinary = 0;
  for (let sent = 0; sent < count; sent++) {
    vi.advanceTimersByTime((seconds * 1000) / count);
    publisher.publishSerialized({ projectId: 1, count: 1, json: '{}' });
  }
  return ordinary / count;
}

it.each([
  [1, 1],
  [2, 0.25],
  [5, 0],
])('at %s times its allowance, keeps a share of %s of a project in the ordinary queue', (times, share) => {
  sendFor(20, times);
  expect(sendFor(10, times)).toBeCloseTo(share, 2);
});

it('lets a project back a second after its flood, however long that was', () => {
  sendFor(60, 10);
  vi.advanceTimersByTime(1100);
  expect(sendFor(1, 0.5)).toBe(1);
});
