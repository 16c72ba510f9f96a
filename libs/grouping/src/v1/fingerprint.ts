import { hash } from 'node:crypto';
import type { ErrorEvent } from '@errata/model';
import { keyOf, type Decision } from './component';
import { groupByCustomFingerprint } from './custom';
import { groupByDefault } from './default';

const VERSION = 1;

export interface Fingerprint {
  version: number;
  /** 32 hex digits. */
  hash: string;
}

export type GroupingExplanation = Fingerprint & Decision;

export function fingerprint(event: ErrorEvent): Fingerprint {
  const { version, hash } = explainGrouping(event);
  return { version, hash };
}

/** The hash is made from the components that are marked as used, and from nothing else. */
export function explainGrouping(event: ErrorEvent): GroupingExplanation {
  const { basis, components } = groupByCustomFingerprint(event) ?? groupByDefault(event);
  const digest = hash('sha256', `${VERSION}\0${keyOf(components)}`, 'hex');
  return { version: VERSION, hash: digest.slice(0, 32), basis, components };
}
