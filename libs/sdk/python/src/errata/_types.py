from __future__ import annotations

from typing import Any, Literal, TypedDict

Level = Literal["debug", "info", "warning", "error", "fatal"]
Signal = Literal["events", "logs", "spans"]
LossReason = Literal["buffer_full", "sampled", "before_send", "too_large", "refused", "unreadable"]

# As the batch route takes it. `before_send` may put anything in it.
Event = dict[str, Any]

SIGNALS: tuple[Signal, ...] = ("events", "logs", "spans")
SEVERITY: dict[Level, int] = {"debug": 0, "info": 1, "warning": 2, "error": 3, "fatal": 4}
MAX_BYTES: dict[Signal, int] = {"events": 512 << 10, "logs": 128 << 10, "spans": 128 << 10}


class Metrics(TypedDict):
    """What has become of this process's entries since `init`."""

    sent: int
    rejected: int
    dropped: dict[LossReason, int]
    buffered_bytes: int
    failed_attempts: int
    circuit_open: bool
    last_error: str | None
