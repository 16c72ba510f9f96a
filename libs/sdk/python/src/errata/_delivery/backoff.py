from __future__ import annotations

import os
import time

FIRST_WAIT_SECONDS = 0.5
FAILURES_TO_OPEN = 5
OPEN_WAIT_SECONDS = 30


class Backoff:
    """When the next attempt may be made. After five failures in a row, its circuit is open."""

    def __init__(self) -> None:
        self._failures = 0
        self._retry_at = 0.0
        self._paused_until = 0.0

    @property
    def is_circuit_open(self) -> bool:
        return self._failures >= FAILURES_TO_OPEN

    def remaining(self) -> float:
        return max(0, max(self._retry_at, self._paused_until) - time.monotonic())

    def succeed(self) -> None:
        self._failures = 0

    def fail(self) -> None:
        self._failures += 1
        longest = OPEN_WAIT_SECONDS if self.is_circuit_open else FIRST_WAIT_SECONDS * 2 ** (self._failures - 1)
        self._retry_at = time.monotonic() + longest * (0.5 + os.urandom(1)[0] / 510)

    def pause(self, seconds: float) -> None:
        """At the server's request."""
        self._paused_until = time.monotonic() + max(seconds, FIRST_WAIT_SECONDS)

    def skip_wait(self) -> None:
        """A pause that the server asked for still holds."""
        self._retry_at = 0
