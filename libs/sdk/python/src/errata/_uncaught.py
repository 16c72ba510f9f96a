"""Reports the exceptions that end the program, a thread or a task. Python goes on to print them as usual."""

from __future__ import annotations

import gc
import logging
import sys
import threading
from collections.abc import Callable
from contextvars import Context
from traceback import walk_stack
from types import TracebackType

from . import _client
from ._guard import never_raises
from ._types import Level


def install_hooks() -> Callable[[], None]:
    """Gives the function that removes them."""
    earlier_main_hook, earlier_thread_hook = sys.excepthook, threading.excepthook

    def main_hook(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        report_uncaught(error, "excepthook", "fatal")
        earlier_main_hook(kind, error, traceback)

    def thread_hook(failure: threading.ExceptHookArgs) -> None:
        report_uncaught(failure.exc_value, "threading")
        earlier_thread_hook(failure)

    def remove() -> None:
        # One that another library has wrapped since must stay, as a link in its chain.
        if sys.excepthook is main_hook:
            sys.excepthook = earlier_main_hook
        if threading.excepthook is thread_hook:
            threading.excepthook = earlier_thread_hook
        logging.getLogger("asyncio").removeFilter(_watch_asyncio)

    sys.excepthook, threading.excepthook = main_hook, thread_hook
    # Every event loop tells this logger, so no loop needs patching, and asyncio need not be imported.
    logging.getLogger("asyncio").addFilter(_watch_asyncio)
    return remove


@never_raises
def report_uncaught(error: BaseException | None, mechanism: str, level: Level = "error") -> None:
    client = _client.current
    if client and error is not None and not isinstance(error, (KeyboardInterrupt, SystemExit)):
        client.capture_exception(error, {"level": level}, mechanism, handled=False)


def _watch_asyncio(record: logging.LogRecord) -> bool:
    if record.exc_info and record.levelno >= logging.ERROR:
        # Never the present context: a failed task is noticed when it is collected, in the midst of any other work.
        context = _failed_context() or Context()
        context.copy().run(report_uncaught, record.exc_info[1], "asyncio")
    return True


@never_raises
def _failed_context() -> Context | None:
    """That of the task or callback which asyncio is complaining of. The record does not have it, but its caller has."""
    for frame, _ in walk_stack(sys._getframe()):
        if frame.f_code.co_name == "default_exception_handler":
            complaint = frame.f_locals["context"]
            failed = complaint.get("future", complaint.get("task", complaint.get("handle")))
            # `get_context` came only with Python 3.12.
            return next((held for held in gc.get_referents(failed) if isinstance(held, Context)), None)
    return None
