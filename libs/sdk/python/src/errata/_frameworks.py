"""Flask and Django turn an exception into a 500 before any middleware can see it, so they are asked for it."""

from __future__ import annotations

import functools
import sys
from typing import Any

from ._guard import never_raises
from ._scope import current_scope


def watch_frameworks() -> None:
    """Only those that the application has imported. It can be called any number of times."""
    if "flask" in sys.modules:
        _watch_flask()
    if "django.core.handlers.base" in sys.modules:
        _watch_django()


@functools.cache
@never_raises
def _watch_flask() -> None:
    sys.modules["flask"].got_request_exception.connect(_on_flask_error)


@functools.cache
@never_raises
def _watch_django() -> None:
    sys.modules["django.core.signals"].got_request_exception.connect(_on_django_error)

    # No signal tells the route, and resolving the path again would run the application's converters twice.
    handler = sys.modules["django.core.handlers.base"].BaseHandler
    resolve = handler.resolve_request

    @functools.wraps(resolve)
    def resolve_and_note(*args: object, **kwargs: object) -> object:
        match = resolve(*args, **kwargs)
        _note_django_route(match)
        return match

    handler.resolve_request = resolve_and_note


def _on_flask_error(sender: object, exception: Exception, **_: object) -> None:
    if request := current_scope().request:
        request.fail(exception, "flask")


def _on_django_error(**_: object) -> None:
    request, error = current_scope().request, sys.exc_info()[1]
    if request and isinstance(error, Exception):
        request.fail(error, "django")


@never_raises
def _note_django_route(match: Any) -> None:
    if request := current_scope().request:
        request.route = "/" + match.route.removeprefix("^").removesuffix("$")
