"""The calls that report errors and describe their circumstances. Before `init`, they do nothing."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence

from . import _client
from ._clean import to_text
from ._guard import never_raises
from ._options import parse_level
from ._scope import current_scope, writable_scope
from ._trace import current_trace, new_id
from ._types import Event, Level


@never_raises
def capture_exception(
    error: object = None,
    *,
    level: Level = "error",
    tags: Mapping[str, object] | None = None,
    extra: Mapping[str, object] | None = None,
    fingerprint: Sequence[str] | None = None,
) -> str | None:
    """Reports an exception, by default the one being handled. Gives the event's id, or None if it was dropped."""
    client = _client.current
    error = sys.exc_info()[1] if error is None else error
    if client is None or error is None:
        return None
    history = client.capture_exception(error, _details(level, tags, extra, fingerprint))
    return history.event_id if history.is_sent else None


@never_raises
def capture_message(
    message: str,
    *,
    level: Level = "info",
    tags: Mapping[str, object] | None = None,
    extra: Mapping[str, object] | None = None,
    fingerprint: Sequence[str] | None = None,
) -> str | None:
    """Reports a message as an event. Gives the event's id, or None if it was dropped."""
    client = _client.current
    if client is None:
        return None
    event_id, details = new_id(), {**_details(level, tags, extra, fingerprint), "message": to_text(message)}
    return event_id if client.send_event(event_id, details, current_scope(), current_trace()) else None


@never_raises
def set_user(user: Mapping[str, object] | None) -> None:
    """Takes `id`, `email`, `username`, `ip_address` and any other fields. None forgets the user."""
    if _client.current:
        fields = {"ipAddress" if name == "ip_address" else name: value for name, value in (user or {}).items()}
        writable_scope().user = fields or None


@never_raises
def set_tag(name: str, value: object) -> None:
    """Tags can be searched. None removes one."""
    if _client.current:
        scope = writable_scope()
        scope.tags = _with(scope.tags, name, value)


@never_raises
def set_context(name: str, context: Mapping[str, object] | None) -> None:
    """A context is a named group of values that is shown with each event. None removes one."""
    if _client.current:
        scope = writable_scope()
        scope.contexts = _with(scope.contexts, name, None if context is None else dict(context))


@never_raises
def add_breadcrumb(
    message: str, *, category: str | None = None, level: Level = "info", data: Mapping[str, object] | None = None
) -> None:
    """Notes a step on the way to a possible error."""
    if client := _client.current:
        client.add_breadcrumb({"message": message, "category": category, "level": level, "data": data})


def _details(level: object, tags: object, extra: object, fingerprint: object) -> Event:
    """A mistake in one of these must not cost the event."""
    return {
        "level": parse_level(level) or "error",
        "tags": tags if isinstance(tags, Mapping) else {},
        "extra": extra,
        "fingerprint": [fingerprint] if isinstance(fingerprint, str) else fingerprint,
    }


def _with(fields: dict[str, object], name: str, value: object) -> dict[str, object]:
    changed = {**fields, name: value}
    if value is None:
        del changed[name]
    return changed
