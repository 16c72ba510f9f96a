from __future__ import annotations

from typing import Literal, NamedTuple


class Reply(NamedTuple):
    """What an attempt to send a batch has come to."""

    action: Literal["done", "drop", "retry"]
    detail: str = ""
    pause_seconds: float | None = None
    is_throttled: bool = False
    rejected: tuple[object, ...] = ()
