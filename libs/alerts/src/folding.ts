import type { DeliveryKind } from '@errata/db';

/** Short, so that two issues a moment apart are both announced promptly. */
const FIRST_WAIT_SECONDS = 10;
const LATER_WAIT_SECONDS = 60;

export interface Message {
  kind: DeliveryKind;
  dueAt: Date;
}

/** The message that comes after `last`: at once after a quiet spell, and otherwise as a digest after a wait. */
export function nextMessage(groupWaitSeconds: number | null, last: Message | undefined, now: Date): Message {
  const quietMs = (groupWaitSeconds ?? LATER_WAIT_SECONDS) * 1000;
  if (!last || quietMs === 0 || last.dueAt.getTime() + quietMs <= now.getTime()) return { kind: 'first', dueAt: now };
  const waitMs = last.kind === 'first' ? (groupWaitSeconds ?? FIRST_WAIT_SECONDS) * 1000 : quietMs;
  return { kind: 'digest', dueAt: new Date(Math.max(last.dueAt.getTime() + waitMs, now.getTime())) };
}
