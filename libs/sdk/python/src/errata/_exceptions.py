"""Describes an exception, with its causes and its group's members, as the batch route takes it."""

from __future__ import annotations

import functools
import os
import sys
from collections import deque
from collections.abc import Iterator
from traceback import walk_stack, walk_tb
from types import FrameType

from ._clean import MAX_ITEMS, to_text

MAX_EXCEPTIONS = 50
# A log's copy of a stack has to fit in one attribute.
MAX_FRAMES_IN_TEXT = 30

_STANDARD_LIBRARY = os.path.dirname(getattr(os, "__file__", None) or sys.prefix) + os.sep
_Place = tuple[FrameType, int]


def describe_exceptions(thrown: object, mechanism: str, handled: bool) -> list[dict[str, object]]:
    how: dict[str, object] = {"type": mechanism, "handled": handled}
    if not isinstance(thrown, BaseException):
        return [_describe(thrown, _callers(), {**how, "synthetic": True})]

    described: list[dict[str, object]] = []
    waiting = deque([(thrown, how)])
    seen = {id(thrown)}
    while waiting:
        error, how = waiting.popleft()
        number = len(described)
        places = list(walk_tb(error.__traceback__))[::-1]
        if error is thrown and not places:
            places = _callers()
        if _members(error):
            how["isGroup"] = True
        described.append(_describe(error, places, {**how, "id": number}))

        for source, linked in _linked(error):
            if id(linked) not in seen and len(seen) < MAX_EXCEPTIONS:
                seen.add(id(linked))
                waiting.append((linked, {"type": "chained", "parentId": number, "source": source}))
    return described


def exception_attributes(error: BaseException) -> dict[str, object]:
    """For a log, under OpenTelemetry's names. Unlike `traceback.format_exception`, this reads no files."""
    name, message = type(error).__name__, _message(error)
    places = list(walk_tb(error.__traceback__))[-MAX_FRAMES_IN_TEXT:]
    lines = [f'  File "{frame.f_code.co_filename}", line {line}, in {frame.f_code.co_name}' for frame, line in places]
    stack = "\n".join(["Traceback (most recent call last):", *lines, f"{name}: {message}"])
    return {"exception.type": name, "exception.message": message, "exception.stacktrace": stack}


def _linked(error: BaseException) -> Iterator[tuple[str, BaseException]]:
    for index, member in enumerate(_members(error)):
        yield f"exceptions[{index}]", member
    if error.__cause__ is not None:
        yield "__cause__", error.__cause__
    elif error.__context__ is not None and not error.__suppress_context__:
        yield "__context__", error.__context__


def _members(error: BaseException) -> tuple[BaseException, ...]:
    # By name, which also finds the backport that is used before Python 3.11.
    is_group = any(kind.__name__ == "BaseExceptionGroup" for kind in type(error).__mro__)
    return tuple(getattr(error, "exceptions", ())) if is_group else ()


def _describe(error: object, places: list[_Place], mechanism: dict[str, object]) -> dict[str, object]:
    if len(places) > MAX_ITEMS:
        places = places[: MAX_ITEMS // 2] + places[-MAX_ITEMS // 2 :]
    kind = type(error)
    return {
        "type": kind.__name__,
        "module": None if kind.__module__ == "builtins" else kind.__module__,
        "value": _message(error),
        "mechanism": mechanism,
        "frames": [_frame(frame, line) for frame, line in places if not _module(frame).startswith("errata.")],
    }


def _message(error: object) -> str:
    notes = vars(error).get("__notes__") if isinstance(error, BaseException) else None
    return "\n".join(map(to_text, [error, *notes] if isinstance(notes, list) else [error]))


def _callers() -> list[_Place]:
    return list(walk_stack(sys._getframe()))


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))


def _frame(frame: FrameType, line: int) -> dict[str, object]:
    return {**_locate(frame.f_code.co_filename, _module(frame)), "function": frame.f_code.co_name, "line": line}


@functools.lru_cache(maxsize=1024)
def _locate(path: str, module: str) -> dict[str, object]:
    if path.startswith("<"):
        return {"file": path, "module": module, "inApp": module == "__main__"}
    parts = path.split(os.sep)
    # From the top package down, so that the name is the same wherever the application is installed.
    depth = module.count(".") + (2 if parts[-1] == "__init__.py" else 1)
    is_library = "site-packages" in parts or "dist-packages" in parts or path.startswith(_STANDARD_LIBRARY)
    return {"file": "/".join(parts[-depth:]), "absPath": path, "module": module, "inApp": not is_library}
