import type { Trace } from './trace';
import type { Attributes, Breadcrumb, EventRequest, Tags, User } from './wire';

/** What is known about a page, a request or a job, and goes with its events. */
export interface Scope {
  parent?: Scope;
  user?: User;
  tags: Tags;
  contexts: Record<string, Attributes | undefined>;
  breadcrumbs: Breadcrumb[];
  /** Asked when an event is captured, since a page changes its address and a framework learns its route late. */
  where?: () => { request?: EventRequest; transaction?: string };
  /** The event id of each error that has one. */
  reported: WeakMap<object, string>;
}

/** Where the application is. A span changes the trace and keeps the scope. */
export interface Context {
  scope: Scope;
  trace?: Trace;
  /** The id of OpenTelemetry's active span, if there is one. */
  foreignSpanId?: string;
}
