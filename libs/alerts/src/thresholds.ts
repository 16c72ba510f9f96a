// What checks and previews share: counts by slot of time become points, and points become crossings.
import type { ThresholdTrigger } from '@errata/model';
import { ALERT_LIMITS } from './limits';

/** Stands in place of an issue's id. */
export const WHOLE_PROJECT = 0;

/** Equal spans of time, numbered from 0. */
export interface Slots {
  from: number;
  stepMs: number;
  length: number;
}

/** By slot, leaving out the empty ones. Each list of users holds small whole numbers, without repeats. */
export type Series = Map<number, { count: number; users?: number[][] }>;

export interface Point {
  at: number;
  value: number;
  previous?: number;
}

export interface State {
  isFiring: boolean;
  alertedAt: number;
}

export type Crossing = Point & State;

/** The window that ends where the slot `end` begins. */
export function pointAt(trigger: ThresholdTrigger, series: Series | undefined, slots: Slots, end: number): Point {
  const span = (trigger.windowSeconds * 1000) / slots.stepMs;
  const valueBefore = (edge: number): number => {
    const cells = Array.from({ length: span }, (_, back) => series?.get(edge - 1 - back)).filter((cell) => !!cell);
    if (trigger.type === 'user_count') return countDistinct(cells.flatMap(({ users = [] }) => users));
    return Math.round(cells.reduce((sum, { count }) => sum + count, 0));
  };
  const previous = trigger.type === 'rise' ? valueBefore(end - span) : undefined;
  return { at: slots.from + end * slots.stepMs, value: valueBefore(end), previous };
}

/** A throttled breach is not lost: it fires at the first point after the throttle, if it still holds. */
export function replay(
  { trigger, throttleSeconds }: { trigger: ThresholdTrigger; throttleSeconds: number },
  points: Point[],
  before: State = { isFiring: false, alertedAt: -Infinity },
): Crossing[] {
  const crossings: Crossing[] = [];
  for (const point of points) {
    const { isFiring, alertedAt } = crossings.at(-1) ?? before;
    if (isBreached(trigger, point) === isFiring) continue;
    if (isFiring) crossings.push({ ...point, isFiring: false, alertedAt });
    else if (point.at >= alertedAt + throttleSeconds * 1000) {
      crossings.push({ ...point, isFiring: true, alertedAt: point.at });
    }
  }
  return crossings;
}

function isBreached({ type, threshold = 0, percent = 0 }: ThresholdTrigger, { value, previous = 0 }: Point): boolean {
  if (type === 'silence') return value === 0;
  return value > threshold && value * 100 >= previous * (100 + percent);
}

/** The call in which each user was last seen. A `Set` for each of hundreds of rules would be many times as slow. */
const seenIn = new Float64Array(ALERT_LIMITS.userEvents + 1);
let call = 0;

function countDistinct(lists: number[][]): number {
  if (lists.length === 1) return lists[0]?.length ?? 0;
  let distinct = 0;
  call++;
  for (const users of lists) {
    for (const user of users) {
      if (seenIn[user] !== call) distinct++;
      seenIn[user] = call;
    }
  }
  return distinct;
}
