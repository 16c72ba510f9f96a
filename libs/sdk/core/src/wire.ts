// The entries of the batch route, as docs/batch-route.md describes them.

export type Level = 'debug' | 'info' | 'warning' | 'error' | 'fatal';
export type Signal = 'events' | 'logs' | 'spans';
export type LossReason = 'buffer_full' | 'sampled' | 'before_send' | 'too_large' | 'refused' | 'unreadable';
export type Attributes = Record<string, unknown>;
export type Tags = Record<string, string | number | boolean | undefined>;

export const LEVELS: Level[] = ['debug', 'info', 'warning', 'error', 'fatal'];
export const SIGNALS: Signal[] = ['events', 'logs', 'spans'];

export interface User {
  id?: string | number;
  email?: string;
  username?: string;
  ipAddress?: string;
  [field: string]: unknown;
}

export interface Breadcrumb {
  time?: number;
  type?: string;
  category?: string;
  level?: Level;
  message?: string;
  data?: Attributes;
}

export interface Frame {
  file?: string;
  function?: string;
  line?: number;
  column?: number;
  inApp: boolean;
  preContext?: string[];
  contextLine?: string;
  postContext?: string[];
}

export interface Mechanism {
  type?: string;
  handled?: boolean;
  synthetic?: boolean;
  isGroup?: boolean;
  id?: number;
  parentId?: number;
  source?: string;
}

export interface Exception {
  type?: string;
  value?: string;
  stack?: string;
  frames?: Frame[];
  mechanism?: Mechanism;
}

export interface EventRequest {
  method?: string;
  url?: string;
  query?: string;
  headers?: Attributes;
}

/** What a caller can add to one event. */
export interface EventDetails {
  level?: Level;
  user?: User;
  tags?: Tags;
  contexts?: Record<string, Attributes | undefined>;
  extra?: Attributes;
  /** Events with the same fingerprint share an issue. */
  fingerprint?: string[];
}

export interface ErrataEvent extends EventDetails {
  eventId: string;
  time: number;
  message?: string;
  /** The thrown error first, then its causes. */
  exceptions?: Exception[];
  debugIds?: Record<string, string>;
  request?: EventRequest;
  breadcrumbs?: Breadcrumb[];
  transaction?: string;
  traceId?: string;
  spanId?: string;
}

export interface LogEntry {
  time: number;
  level: Level;
  message: string;
  attributes?: Attributes;
  traceId?: string;
  spanId?: string;
  eventId?: string;
}

export interface SpanEntry {
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  name: string;
  kind?: 'internal' | 'server' | 'client' | 'producer' | 'consumer';
  start: number;
  end?: number;
  status?: 'ok' | 'error';
  statusMessage?: string;
  attributes: Attributes;
}
