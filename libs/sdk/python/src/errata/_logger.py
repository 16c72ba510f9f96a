from __future__ import annotations

import sys

from . import _client
from ._clean import to_text
from ._guard import never_raises
from ._types import Level

# Between the application and `_log` are the level's method and the guard.
_CALLER_DEPTH = 3


class Logger:
    """Sends structured logs: keyword arguments become attributes, and an exception goes in `error`."""

    def __init__(self, /, **attributes: object) -> None:
        self._attributes = attributes

    def child(self, /, **attributes: object) -> Logger:
        """A logger that adds these attributes to this one's."""
        return Logger(**{**self._attributes, **attributes})

    def debug(self, message: str, /, **attributes: object) -> None:
        self._log("debug", message, attributes)

    def info(self, message: str, /, **attributes: object) -> None:
        self._log("info", message, attributes)

    def warning(self, message: str, /, **attributes: object) -> None:
        self._log("warning", message, attributes)

    def error(self, message: str, /, **attributes: object) -> None:
        """Also reports an event."""
        self._log("error", message, attributes)

    def fatal(self, message: str, /, **attributes: object) -> None:
        """Also reports an event."""
        self._log("fatal", message, attributes)

    @never_raises
    def _log(self, level: Level, message: str, attributes: dict[str, object]) -> None:
        client = _client.current
        if client is None or not client.takes(level):
            return
        attributes = {**self._attributes, **attributes}
        if client.options.source_location:
            caller = sys._getframe(_CALLER_DEPTH)
            attributes.update(source_attributes(caller.f_code.co_filename, caller.f_lineno))
        error = attributes.get("error")
        if isinstance(error, BaseException):
            del attributes["error"]
            client.send_log(level, to_text(message), attributes, error)
        else:
            client.send_log(level, to_text(message), attributes)


def source_attributes(path: str, line: int) -> dict[str, object]:
    return {"code.file.path": path, "code.line.number": line}


logger = Logger()
