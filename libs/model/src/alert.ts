import type { ErrorEvent } from './event';
import { describeFrame, leadingFrames } from './headline';
import type { Level } from './levels';

export const ISSUE_CHANGES = ['new_issue', 'regression', 'escalating'] as const;
export const EVENT_THRESHOLDS = ['event_count', 'user_count', 'rise'] as const;
export const LOG_THRESHOLDS = ['log_count', 'silence'] as const;
export const TRIGGER_TYPES = [...ISSUE_CHANGES, ...EVENT_THRESHOLDS, ...LOG_THRESHOLDS] as const;

/** The first owner's login where none was chosen. It is nobody's mailbox. */
export const PLACEHOLDER_OWNER_EMAIL = 'owner@example.com';

/** Recent events are counted in steps of this length, numbered from the epoch. */
export const TICK_MS = 10_000;
const FRAMES_IN_NOTICE = 5;

export type IssueTrigger = { type: (typeof ISSUE_CHANGES)[number]; query: string; includeRegressions?: boolean };

export type ThresholdTrigger = {
  type: (typeof EVENT_THRESHOLDS | typeof LOG_THRESHOLDS)[number];
  query: string;
  windowSeconds: number;
  /** The count must exceed it. Silence has none. */
  threshold?: number;
  /** Of a rise. */
  percent?: number;
  /** Whether events are counted together or for each issue. */
  scope?: 'project' | 'issue';
};

export type Trigger = IssueTrigger | ThresholdTrigger;

/** All that an alert needs to say about an issue. */
export type IssueSummary = {
  issueId: number;
  eventId: string;
  title: string;
  culprit: string;
  level: Level;
  count: number;
  environment: string;
  release?: string;
  /** The top of the stack, one frame a line. */
  frames: string[];
};

/** An issue at the moment that it appeared, came back or escalated. */
export type IssueNotice = IssueSummary & { trigger: IssueTrigger['type'] };

/** A threshold was crossed, in one direction or the other. */
export type ThresholdNotice = Omit<ThresholdTrigger, 'type'> & {
  trigger: ThresholdTrigger['type'];
  state: 'firing' | 'recovered';
  /** The end of the window, in RFC 3339. */
  at: string;
  value: number;
  /** Of a rise: the count in the window before. */
  previous?: number;
  /** The issue that was counted, or the one that contributed most. */
  issue?: IssueSummary;
};

export type AlertNotice = IssueNotice | ThresholdNotice;

/** Where alerts go. A URL is a secret, and so is the key that signs webhooks. */
export type DestinationTarget =
  { type: 'slack'; url: string } | { type: 'webhook'; url: string; secret: string } | { type: 'email'; to: string[] };

export function isThreshold(trigger: Trigger): trigger is ThresholdTrigger {
  return 'windowSeconds' in trigger;
}

export function isAboutLogs(type: Trigger['type']): boolean {
  return LOG_THRESHOLDS.some((name) => name === type);
}

export function isIssueNotice(notice: AlertNotice): notice is IssueNotice {
  return !('state' in notice);
}

export function topFrames(event: ErrorEvent): string[] {
  return leadingFrames(event).slice(0, FRAMES_IN_NOTICE).map(describeFrame);
}
