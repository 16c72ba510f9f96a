"""Which trace is in force, and how one is read from headers."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Mapping
from contextvars import ContextVar
from typing import NamedTuple

_TRACEPARENT = re.compile(r"(?!ff)[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-([0-9a-f]{2})(?:-.*)?")
_TRACE_ID = re.compile(r"(?!0{32})[0-9a-f]{32}")


class Trace(NamedTuple):
    trace_id: str
    span_id: str | None = None
    is_sampled: bool | None = None


class ActiveSpan(NamedTuple):
    trace: Trace
    # OpenTelemetry's span at the time that ours was entered. If that has changed since, theirs is the inner one.
    around: Trace | None


active_span: ContextVar[ActiveSpan | None] = ContextVar("errata.span", default=None)


def new_id(length: int = 32) -> str:
    # Not from `random`, which the application may seed.
    return os.urandom(length // 2).hex()


def activate(trace: Trace) -> None:
    active_span.set(ActiveSpan(trace, opentelemetry_trace()))


def current_trace() -> Trace | None:
    ours, theirs = active_span.get(), opentelemetry_trace()
    return ours.trace if ours and theirs in (None, ours.around) else theirs


def opentelemetry_trace() -> Trace | None:
    # Never imported here: if the application has not loaded it, it has no spans.
    get_span = getattr(sys.modules.get("opentelemetry.trace"), "get_current_span", None)
    context = get_span().get_span_context() if get_span else None
    if context is None or not context.is_valid:
        return None
    return Trace(f"{context.trace_id:032x}", f"{context.span_id:016x}", bool(context.trace_flags.sampled))


def incoming_trace(headers: Mapping[str, object]) -> Trace | None:
    values = {name.lower(): value for name, value in headers.items()}
    if parent := _TRACEPARENT.fullmatch(_plain(values.get("traceparent"))):
        return Trace(parent[1], parent[2], bool(int(parent[3], 16) & 1))
    trace_id = _plain(values.get("x-trace-id")).replace("-", "")
    return Trace(trace_id) if _TRACE_ID.fullmatch(trace_id) else None


def outgoing_headers(trace: Trace) -> dict[str, str]:
    flags = "01" if trace.is_sampled else "00"
    return {"traceparent": f"00-{trace.trace_id}-{trace.span_id}-{flags}", "x-trace-id": trace.trace_id}


def _plain(value: object) -> str:
    text = value.decode("latin-1") if isinstance(value, bytes) else str(value)
    return text.strip().lower()
