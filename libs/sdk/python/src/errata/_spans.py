from __future__ import annotations

import time
from collections.abc import Mapping
from types import TracebackType
from typing import Literal

from . import _client
from ._clean import MAX_ITEMS, to_text
from ._guard import never_raises
from ._history import history_of
from ._scope import current_scope
from ._trace import ActiveSpan, Trace, activate, active_span, current_trace, incoming_trace, new_id, outgoing_headers

SpanKind = Literal["internal", "server", "client", "producer", "consumer"]


class Span:
    """A timed piece of work, made by `start_span`. In a `with` statement it is the active span, and ends by itself."""

    def __init__(self, name: str, kind: SpanKind, parent: Trace | None) -> None:
        self.name = name
        self.trace_id = parent.trace_id if parent else new_id()
        self.span_id = new_id(16)
        self._trace = Trace(self.trace_id, self.span_id, _is_sampled(parent or Trace(self.trace_id)))
        self._kind = kind
        self._parent_id = parent.span_id if parent else None
        self._attributes: dict[str, object] = {}
        self._events: list[dict[str, object]] = []
        self._error: str | None = None
        self._outer: ActiveSpan | None = None
        self._has_ended = False
        self._start, self._start_tick = time.time(), time.perf_counter()

    @never_raises
    def set_attribute(self, name: str, value: object) -> None:
        self._attributes[name] = value

    @never_raises
    def add_event(self, name: str, attributes: Mapping[str, object] | None = None) -> None:
        if len(self._events) < MAX_ITEMS:
            self._events.append({"time": self._now(), "name": name, "attributes": dict(attributes or {})})

    def set_error(self, message: str) -> None:
        """Marks the span as failed. An exception that leaves the `with` block does this too."""
        self._error = to_text(message)

    @never_raises
    def end(self) -> None:
        client = _client.current
        had_ended, self._has_ended = self._has_ended, True
        if had_ended or client is None:
            return
        if not self._trace.is_sampled:
            client.transport.lose("spans", "sampled")
            return
        client.send_span(
            {
                "traceId": self.trace_id,
                "spanId": self.span_id,
                "parentSpanId": self._parent_id,
                "name": self.name,
                "kind": self._kind,
                "start": self._start * 1000,
                "end": self._now(),
                "status": "ok" if self._error is None else "error",
                "statusMessage": self._error,
                "attributes": self._attributes,
                "events": self._events,
            }
        )

    def __enter__(self) -> Span:  # noqa: PYI034 (`Self` needs Python 3.11)
        self._outer = active_span.get()
        activate(self._trace)
        return self

    @never_raises
    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        active_span.set(self._outer)
        if isinstance(error, Exception):
            self.set_error(f"{type(error).__name__}: {to_text(error)}")
            history = history_of(error, current_scope().request)
            history.trace = history.trace or self._trace
        self.end()

    def _now(self) -> float:
        # A step of the wall clock must not change the duration.
        return (self._start + time.perf_counter() - self._start_tick) * 1000


def start_span(
    name: str,
    attributes: Mapping[str, object] | None = None,
    *,
    kind: SpanKind = "internal",
    headers: Mapping[str, object] | None = None,
) -> Span:
    """Starts a child of the active span, or of the one that `headers` name in `traceparent` or `X-Trace-ID`."""
    span = Span(name, kind, _parent(headers))
    _set_attributes(span, attributes)
    return span


def trace_headers() -> dict[str, str]:
    """The headers that carry the active trace to another service. Empty outside a span."""
    trace = current_trace()
    return outgoing_headers(trace) if trace else {}


@never_raises
def _parent(headers: Mapping[str, object] | None) -> Trace | None:
    return (incoming_trace(headers) if headers else None) or current_trace()


@never_raises
def _set_attributes(span: Span, attributes: Mapping[str, object] | None) -> None:
    for name, value in (attributes or {}).items():
        span.set_attribute(name, value)


def _is_sampled(trace: Trace) -> bool:
    if trace.is_sampled is not None:
        return trace.is_sampled
    rate = _client.current.options.trace_sample_rate if _client.current else 1
    # Decided by the id, so that services which share only `X-Trace-ID` decide alike.
    return int(trace.trace_id[-8:], 16) < rate * 2**32
