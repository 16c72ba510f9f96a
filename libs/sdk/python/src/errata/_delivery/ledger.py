from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Iterable, Mapping

from .._guard import debug
from .._types import LossReason, Metrics, Signal
from .batch import Batch, Loss


class Ledger:
    """Counts what became of entries, for `metrics` and for the server."""

    def __init__(self) -> None:
        # The buffer's too, so that there is no order of locks to get wrong. It is re-entrant because a signal
        # handler or a finalizer may log on a thread that holds it.
        self.lock = threading.RLock()
        self._sent = 0
        self._rejected = 0
        self._failed_attempts = 0
        self._last_error: str | None = None
        self._dropped: Counter[LossReason] = Counter()
        self._unreported: Counter[tuple[Signal, LossReason]] = Counter()

    @property
    def has_unreported(self) -> bool:
        return bool(self._unreported)

    @property
    def refused(self) -> int:
        return self._dropped["refused"]

    def deliver(self, batch: Batch, rejected: int) -> None:
        with self.lock:
            self._sent += sum(batch.counts.values()) - rejected
            self._rejected += rejected

    def fail(self, detail: str) -> None:
        with self.lock:
            self._failed_attempts += 1
            self._last_error = detail

    def lose(self, counts: Mapping[Signal, int], reason: LossReason, carried: Iterable[Loss] = ()) -> None:
        """`carried` is the report of earlier losses that was lost with these entries."""
        lost = {signal: count for signal, count in counts.items() if count}
        with self.lock:
            for signal, count in lost.items():
                self._dropped[reason] += count
                self._unreported[signal, reason] += count
            for loss in carried:
                self._unreported[loss["signal"], loss["reason"]] += loss["count"]
        debug(f"Dropped {lost}: {reason}.")

    def take_unreported(self) -> list[Loss]:
        with self.lock:
            taken, self._unreported = self._unreported, Counter()
        return [{"signal": signal, "reason": reason, "count": count} for (signal, reason), count in taken.items()]

    def metrics(self, buffered_bytes: int, circuit_open: bool) -> Metrics:
        with self.lock:
            return {
                "sent": self._sent,
                "rejected": self._rejected,
                "dropped": dict(self._dropped),
                "buffered_bytes": buffered_bytes,
                "failed_attempts": self._failed_attempts,
                "circuit_open": circuit_open,
                "last_error": self._last_error,
            }
