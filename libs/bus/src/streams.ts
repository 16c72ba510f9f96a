import type { ErrorEvent, LogBatch, OutcomeReport } from '@errata/model';

/** A durable work queue. The replicas of one service share its only consumer. */
export interface Stream<Item> {
  name: string;
  subject: string;
  consumer: string;
  /** Takes the floods. The same service works on it, beside this one. */
  overflow?: Stream<Item>;
  /** Never set: it carries the type of the items. */
  item?: Item;
}

export type SharedStream<Item> = Stream<Item> & { overflow: Stream<Item> };

export const ERRORS_TO_SYMBOLICATE = withOverflow<ErrorEvent>({
  name: 'ERRATA_SYMBOLICATE',
  subject: 'errata.work.symbolicate',
  consumer: 'symbolicator',
});

export const ERRORS_TO_GROUP = withOverflow<ErrorEvent>({
  name: 'ERRATA_GROUP',
  subject: 'errata.work.group',
  consumer: 'grouper',
});

/** Apart from the errors, so that a flood of logs cannot hold them up. */
export const LOGS_TO_WRITE: Stream<LogBatch> = {
  name: 'ERRATA_LOGS',
  subject: 'errata.work.logs',
  consumer: 'log-writer',
};

/** Apart from the errors, so that drops can still be counted when those streams are full. */
export const OUTCOME_REPORTS: Stream<OutcomeReport> = {
  name: 'ERRATA_OUTCOMES',
  subject: 'errata.work.outcomes',
  consumer: 'grouper',
};

export const STREAMS: Stream<unknown>[] = [
  ERRORS_TO_SYMBOLICATE,
  ERRORS_TO_SYMBOLICATE.overflow,
  ERRORS_TO_GROUP,
  ERRORS_TO_GROUP.overflow,
  LOGS_TO_WRITE,
  OUTCOME_REPORTS,
];

/** Hints that something changed in Postgres. They may be lost, so every listener also looks on a timer. */
export type Topic = 'projects-changed' | 'log-part-filled' | 'notices-waiting' | 'regrouping-waiting';

function withOverflow<Item>(stream: Stream<Item>): SharedStream<Item> {
  return { ...stream, overflow: { ...stream, name: `${stream.name}_OVERFLOW`, subject: `${stream.subject}-overflow` } };
}
