import { isJsonObject, type ErrorEvent, type EventRequest, type EventUser, type Frame } from '@errata/model';
import type { Scrubber } from './scrubber';
import { FILTERED } from './secrets-in-text';

/** Changes the event in place. Its ids, release, environment and times are never touched. */
export function scrubEvent(event: ErrorEvent, scrub: Scrubber): void {
  event.message &&= scrub.text(event.message);
  event.messageTemplate &&= scrub.text(event.messageTemplate);
  event.transaction &&= scrub.text(event.transaction);
  event.logger &&= scrub.text(event.logger);
  event.serverName &&= scrub.field('server_name', event.serverName);
  event.fingerprint &&= event.fingerprint.map((part) => scrub.text(part));

  for (const exception of event.exceptions) {
    // Some SDKs make the type from the message.
    exception.type &&= scrub.text(exception.type);
    exception.value &&= scrub.text(exception.value);
    exception.stackText &&= scrub.text(exception.stackText);
    for (const frame of exception.frames) scrubFrame(frame, scrub);
  }
  for (const crumb of event.breadcrumbs) {
    crumb.category &&= scrub.text(crumb.category);
    crumb.message &&= scrub.text(crumb.message);
    if (crumb.data) scrub.object(crumb.data);
  }
  if (event.request) scrubRequest(event.request, scrub);
  if (event.user) scrubUser(event.user, scrub);
  for (const data of [event.tags, event.contexts, event.extra]) if (data) scrub.object(data);
}

function scrubFrame(frame: Frame, scrub: Scrubber): void {
  // An inline script's file is the page's URL, query and all.
  if (frame.file?.includes('://')) frame.file = scrub.text(frame.file);
  if (frame.absPath?.includes('://')) frame.absPath = scrub.text(frame.absPath);
  frame.preContext &&= frame.preContext.map((line) => scrub.code(line));
  frame.contextLine &&= scrub.code(frame.contextLine);
  frame.postContext &&= frame.postContext.map((line) => scrub.code(line));
  if (frame.vars) scrub.object(frame.vars);
}

function scrubRequest(request: EventRequest, scrub: Scrubber): void {
  request.url &&= scrub.text(request.url);
  request.query &&= scrub.text(request.query);
  request.body &&= scrub.field('body', request.body);
  request.cookies &&= isJsonObject(request.cookies)
    ? Object.fromEntries(Object.keys(request.cookies).map((name) => [name, FILTERED]))
    : FILTERED;
  for (const data of [request.headers, request.env]) if (data) scrub.object(data);
}

function scrubUser(user: EventUser, scrub: Scrubber): void {
  user.email &&= scrub.field('email', user.email);
  user.username &&= scrub.field('username', user.username);
  user.ipAddress &&= scrub.field('ip_address', user.ipAddress);
  if (user.data) scrub.object(user.data);
}
