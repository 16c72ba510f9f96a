"""Sends the records of Python's `logging` to Errata."""

from __future__ import annotations

import logging

from . import _client
from ._clean import to_text
from ._guard import never_raises, never_recurses
from ._logger import source_attributes
from ._types import Level

__all__ = ["ErrataHandler"]

# Whatever else a record has came from `extra`, a filter or an adapter. Uvicorn repeats its message in colour.
_BUILT_IN = frozenset([*vars(logging.LogRecord("", 0, "", 0, "", (), None)), "message", "asctime", "color_message"])


class ErrataHandler(logging.Handler):
    """Each record becomes a log and a breadcrumb. From `ERROR` up, it is also reported as an event."""

    def handle(self, record: logging.LogRecord) -> bool:
        # As the base class does, but without the lock: it guards nothing here, and threads could deadlock on it.
        verdict: object = self.filter(record)
        if verdict:
            self.emit(verdict if isinstance(verdict, logging.LogRecord) else record)
        return bool(verdict)

    @never_raises
    @never_recurses
    def emit(self, record: logging.LogRecord) -> None:
        client, level = _client.current, _level(record.levelno)
        if client is None or not client.takes(level):
            return
        message = _message(record)
        attributes: dict[str, object] = {name: value for name, value in vars(record).items() if name not in _BUILT_IN}
        attributes["logger"] = record.name
        if client.options.source_location:
            attributes.update(source_attributes(record.pathname, record.lineno))
        error = record.exc_info[1] if record.exc_info else None
        details = {"logger": record.name, "messageTemplate": record.msg if record.args else None}

        client.send_log(level, message, attributes, error, details)
        if level != "debug":
            client.add_breadcrumb({"message": message, "category": record.name, "level": level})


def _level(number: int) -> Level:
    if number >= logging.ERROR:
        return "fatal" if number >= logging.CRITICAL else "error"
    if number >= logging.INFO:
        return "warning" if number >= logging.WARNING else "info"
    return "debug"


def _message(record: logging.LogRecord) -> str:
    try:
        return record.getMessage()
    except Exception:
        # The arguments do not fit the template, which is still worth having.
        return to_text(record.msg)
