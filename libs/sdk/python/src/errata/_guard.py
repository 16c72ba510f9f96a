"""Keeps the SDK's own troubles away from the application."""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Two, so that a signal handler can log while the call that it interrupted is logging.
MAX_NESTING = 2

_is_debugging = False


def set_debugging(is_on: bool) -> None:
    global _is_debugging
    _is_debugging = is_on


def debug(message: str) -> None:
    if _is_debugging:
        # Not through `sys.stderr`, which takes a lock and may lead back to a logging handler.
        with suppress(OSError):
            os.write(2, f"[errata] {message}\n".encode(errors="replace"))


def never_raises(function: _Function) -> _Function:
    """For functions that may return None, which is what they then return in place of raising."""

    @functools.wraps(function)
    def guarded(*args: object, **kwargs: object) -> object:
        try:
            return function(*args, **kwargs)
        except Exception as error:
            with suppress(Exception):
                debug(f"{function.__name__} failed: {error!r}")
            return None

    return cast(_Function, guarded)


def never_recurses(function: _Function) -> _Function:
    """For functions that run the application's code, such as a `__str__`, which may call them again."""
    calls = threading.local()

    @functools.wraps(function)
    def guarded(*args: object, **kwargs: object) -> object:
        depth = getattr(calls, "depth", 0)
        if depth >= MAX_NESTING:
            return None
        try:
            calls.depth = depth + 1
            return function(*args, **kwargs)
        finally:
            calls.depth = depth

    return cast(_Function, guarded)
