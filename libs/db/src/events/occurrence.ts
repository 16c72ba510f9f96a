import { createHash } from 'node:crypto';
import { userIdentity, type ErrorEvent } from '@errata/model';

export interface GroupedEvent {
  event: ErrorEvent;
  fingerprint: { hash: string; version: number };
}

/** An event with its place among the issues. */
export interface Occurrence extends GroupedEvent {
  issueId: number;
  userHash?: bigint;
}

export function toOccurrence({ event, fingerprint }: GroupedEvent, issueId: number): Occurrence {
  const identity = userIdentity(event);
  const userHash = identity ? createHash('sha256').update(identity).digest().readBigInt64BE() : undefined;
  return { event, fingerprint, issueId, userHash };
}

/** Postgres gives UUIDs back with dashes. */
export function keyOf(projectId: number, uuid: string): string {
  return `${projectId}:${uuid.replaceAll('-', '')}`;
}
