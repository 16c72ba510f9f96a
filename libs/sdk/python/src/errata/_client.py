"""An entry's way from the application's call to the buffer."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Mapping

from ._clean import Cleaner, to_json, to_text
from ._delivery.spool import check_spool
from ._delivery.transport import Transport
from ._dsn import Dsn
from ._exceptions import describe_exceptions, exception_attributes
from ._guard import debug, never_recurses
from ._history import History, history_of, known_history
from ._options import Options
from ._scope import Scope, current_scope, writable_scope
from ._scrub import Scrubber
from ._trace import Trace, current_trace, new_id
from ._types import MAX_BYTES, SEVERITY, Event, Level, Signal

# What an entry that is too large gives up, in this order.
_DISPENSABLE = ("attributes", "extra", "contexts", "events", "breadcrumbs", "request")
# A user's pattern for account numbers, say, could match these.
_IDS = frozenset(["eventId", "traceId", "spanId", "parentSpanId"])

# Set from `init` until `close`.
current: Client | None = None


class Client:
    def __init__(self, dsn: Dsn, options: Options) -> None:
        self.options = options
        self._dsn = dsn
        self._scrubber = Scrubber(options.scrub_fields, options.scrub_patterns)
        self._cleaner = Cleaner(self._scrubber)
        self._attributes = self._cleaner.fields(options.attributes)
        self._transports: dict[int, Transport] = {}
        if options.spool_directory:
            check_spool(options.spool_directory, dsn)

    @property
    def transport(self) -> Transport:
        """Each process has its own, so a forked child meets neither its parent's entries nor its locks.

        Asking for the process's id also notices servers that fork in C, without Python's hooks.
        """
        pid = os.getpid()
        if pid not in self._transports:
            transport = self._transports.setdefault(pid, Transport(self._dsn, self.options, self._scrubber))
            transport.finish_with_child_process()
        return self._transports[pid]

    def takes(self, level: Level) -> bool:
        return SEVERITY[level] >= SEVERITY[self.options.min_level]

    def capture_exception(
        self, error: object, details: Event, mechanism: str = "generic", handled: bool = True
    ) -> History:
        """Reports an exception once, however many layers see it."""
        scope, trace = current_scope(), current_trace()
        history = history_of(error, scope.request) if isinstance(error, BaseException) else History()
        if history.event_id is None:
            history.event_id = new_id()
            if not handled:
                scope, trace = history.scope or scope, history.trace or trace
            event = {**details, "exceptions": describe_exceptions(error, mechanism, handled)}
            history.is_sent = self.send_event(history.event_id, event, scope, trace)
        return history

    @never_recurses
    def send_event(self, event_id: str, details: Event, scope: Scope, trace: Trace | None) -> bool:
        if not _is_kept(self.options.error_sample_rate):
            self.transport.lose("events", "sampled")
            return False
        event = self._before_send(self._clean(_build_event(event_id, details, scope, trace)))
        if event is None:
            self.transport.lose("events", "before_send")
            return False
        return self._enqueue("events", event)

    @never_recurses
    def send_log(
        self,
        level: Level,
        message: str,
        attributes: Mapping[str, object],
        error: BaseException | None = None,
        event_details: Event | None = None,
    ) -> None:
        log: dict[str, object] = {"time": time.time() * 1000, "level": level, "message": self._cleaner.text(message)}
        if SEVERITY[level] >= SEVERITY["error"]:
            # Named even if the event was dropped on purpose, or the server would make one from the log.
            details = {"level": level, "message": message, "extra": attributes, **(event_details or {})}
            log["eventId"] = self._report_log(error, details)
        elif not _is_kept(self.options.log_sample_rate):
            self.transport.lose("logs", "sampled")
            return
        if error is not None:
            attributes = {**exception_attributes(error), **attributes}
        log["attributes"] = {**self._attributes, **self._cleaner.fields(attributes)}
        if trace := current_trace():
            log["traceId"], log["spanId"] = trace.trace_id, trace.span_id
        self._enqueue("logs", log)

    @never_recurses
    def send_span(self, span: dict[str, object]) -> None:
        self._enqueue("spans", self._clean(span))

    @never_recurses
    def add_breadcrumb(self, crumb: dict[str, object]) -> None:
        if limit := self.options.max_breadcrumbs:
            cleaned = self._cleaner.fields({"time": time.time() * 1000, **crumb})
            scope = writable_scope()
            scope.breadcrumbs = (*scope.breadcrumbs, cleaned)[-limit:]

    def _report_log(self, error: BaseException | None, details: Event) -> str | None:
        """The server could make this event from the log, but without the scope, and logs are shed first."""
        if error is not None:
            return self.capture_exception(error, details, "logging").event_id
        scope, in_hand = current_scope(), sys.exc_info()[1]
        # Some servers log an exception as mere text while they handle it.
        history = None if in_hand is None else known_history(in_hand, scope.request)
        if history is not None and history.event_id:
            return history.event_id
        event_id = new_id()
        self.send_event(event_id, details, scope, current_trace())
        return event_id

    def _before_send(self, event: Event) -> Event | None:
        if self.options.before_send is None:
            return event
        try:
            changed = self.options.before_send(event)
            return None if changed is None else self._clean({**changed, "eventId": event["eventId"]})
        except Exception as error:
            # It may have been about to remove something private.
            debug(f"before_send failed, so the event is dropped: {error!r}")
            return None

    def _clean(self, entry: Mapping[str, object]) -> dict[str, object]:
        return {
            name: to_text(value) if name in _IDS else self._cleaner.value(value)
            for name, value in entry.items()
            if value is not None
        }

    def _enqueue(self, signal: Signal, entry: dict[str, object]) -> bool:
        encoded = to_json(entry)
        while len(encoded) > MAX_BYTES[signal]:
            dispensable = next((name for name in _DISPENSABLE if name in entry), None)
            if dispensable is None:
                self.transport.lose(signal, "too_large")
                return False
            del entry[dispensable]
            encoded = to_json(entry)
        self.transport.add(signal, encoded)
        return True


def _build_event(event_id: str, details: Event, scope: Scope, trace: Trace | None) -> Event:
    return {
        "eventId": event_id,
        "time": time.time() * 1000,
        "level": "error",
        "user": scope.user,
        "contexts": {"runtime": {"name": sys.implementation.name, "version": sys.version.split()[0]}, **scope.contexts},
        "breadcrumbs": scope.breadcrumbs,
        **(scope.request.event_fields() if scope.request else {}),
        **({"traceId": trace.trace_id, "spanId": trace.span_id} if trace else {}),
        **details,
        "tags": {**scope.tags, **details.get("tags", {})},
    }


def _is_kept(rate: float) -> bool:
    return rate == 1 or int(new_id(8), 16) < rate * 2**32
