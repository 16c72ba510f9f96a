export {
  addBreadcrumb,
  captureException,
  captureMessage,
  close,
  flush,
  logger,
  metrics,
  setContext,
  setTags,
  setUser,
  startSpan,
  traceHeaders,
  withSpan,
} from './api';
export type { Logger } from './logger';
export type { Span, SpanOptions } from './span';
export type { Metrics } from './transport';
export type { Attributes, Breadcrumb, ErrataEvent, EventDetails, Level, User } from './wire';
