"""What the WSGI and the ASGI middleware share: a request's scope, its span, and its errors."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ._clean import to_text
from ._guard import never_raises
from ._scope import active_scope, request_scope
from ._spans import Span
from ._trace import ActiveSpan, Trace, active_span, incoming_trace, new_id, opentelemetry_trace, outgoing_headers
from ._types import Event
from ._uncaught import report_uncaught

_HEALTH_CHECK = re.compile(r"(?:/api)?/_?(?:health(?:z|-?check|/\w+)?|readyz?|livez?|ping|metrics)/?", re.IGNORECASE)

# Set in the WSGI environ or the ASGI scope, so that an application which is wrapped twice is watched once.
WATCHED = "errata.watched"


def is_health_check(path: str) -> bool:
    return _HEALTH_CHECK.fullmatch(path) is not None


class RequestHead(NamedTuple):
    method: str
    origin: str
    path: str
    query: str
    headers: dict[str, str]


class Request:
    def __init__(
        self, head: RequestHead, mechanism: str, find_route: Callable[[], str | None], skip: Callable[[str], bool]
    ) -> None:
        self.route: str | None = None
        self._head = head
        self._mechanism = mechanism
        self._find_route = find_route
        self._is_traced = not skip(head.path)
        self._status: int | None = None
        self._has_failed = False

        around = opentelemetry_trace()
        # Where OpenTelemetry is active, it has read the headers already.
        parent = (around or incoming_trace(head.headers)) if self._is_traced else Trace(new_id(), is_sampled=False)
        self._span = Span(head.method, "server", parent)
        self._active_span = ActiveSpan(self._span._trace, around)
        self._scope = request_scope(self)
        self.id = self._span.span_id

    @contextmanager
    def active(self) -> Iterator[None]:
        """Runs a part of the request in its scope and span, and reports what that part raises."""
        outer_scope, outer_span = active_scope.get(), active_span.get()
        active_scope.set(self._scope)
        active_span.set(self._active_span)
        try:
            yield
        except Exception as error:
            self.fail(error, self._mechanism)
            raise
        finally:
            active_scope.set(outer_scope)
            active_span.set(outer_span)

    def respond(self, status: int | None) -> dict[str, str]:
        """Gives the headers to add."""
        self._status = status
        # Flask forgets its route as soon as it has started the response.
        self._name()
        return outgoing_headers(self._active_span.trace) if self._is_traced else {}

    def fail(self, error: Exception, mechanism: str) -> None:
        self._span.set_error(f"{type(error).__name__}: {to_text(error)}")
        self._has_failed = True
        report_uncaught(error, mechanism)

    @never_raises
    def end(self) -> None:
        if not self._is_traced:
            return
        span, status = self._span, self._status or (500 if self._has_failed else None)
        span.name = self._name() or self._head.method
        if status and status >= 500 and not self._has_failed:
            span.set_error(f"HTTP {status}")
        attributes = {
            "http.request.method": self._head.method,
            "url.path": self._head.path,
            "http.route": self.route,
            "http.response.status_code": status,
        }
        for name, value in attributes.items():
            if value is not None:
                span.set_attribute(name, value)
        span.end()

    def event_fields(self) -> Event:
        method, origin, path, query, headers = self._head
        request = {"method": method, "url": origin + path, "query": query or None, "headers": headers}
        return {"request": request, "transaction": self._name()}

    @never_raises
    def _name(self) -> str | None:
        self.route = self.route or self._find_route()
        return self.route and f"{self._head.method} {self.route}"
