import type { LogEntry, Span } from '@errata/model';
import type { Scrubber } from './scrubber';

/** Changes the log in place. Its ids, origin and time are never touched. */
export function scrubLog(log: LogEntry, scrub: Scrubber): void {
  log.message = scrub.text(log.message);
  scrub.object(log.attributes);
}

/** Changes the span in place. Its name is scrubbed too, since that is often a URL or a query. */
export function scrubSpan(span: Span, scrub: Scrubber): void {
  span.name = scrub.text(span.name);
  span.statusMessage &&= scrub.text(span.statusMessage);
  scrub.object(span.attributes);
  for (const event of span.events) {
    event.name = scrub.text(event.name);
    scrub.object(event.attributes);
  }
}
