import type { Level } from './levels';

export const ALERT_TRIGGERS = ['new_issue', 'regression', 'escalating'] as const;

export type AlertTrigger = (typeof ALERT_TRIGGERS)[number];

/** An issue at the moment that it appeared, came back or escalated: all that an alert needs to say about it. */
export type IssueNotice = {
  trigger: AlertTrigger;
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

/** Where alerts go. A URL is a secret, and so is the key that signs webhooks. */
export type DestinationTarget =
  { type: 'slack'; url: string } | { type: 'webhook'; url: string; secret: string } | { type: 'email'; to: string[] };
