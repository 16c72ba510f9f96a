"""Middleware for Flask, Django and any other WSGI application."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from . import _client
from ._frameworks import watch_frameworks
from ._guard import never_raises
from ._request import WATCHED, Request, RequestHead, is_health_check

__all__ = ["ErrataMiddleware"]

_Environ = dict[str, Any]
_StartResponse = Callable[..., Any]


class ErrataMiddleware:
    """Gives each request a scope and a span, and reports its errors. `skip` says which paths get no span."""

    def __init__(
        self,
        app: Callable[[_Environ, _StartResponse], Iterable[bytes]],
        *,
        skip: Callable[[str], bool] = is_health_check,
    ) -> None:
        self.app = app
        self._skip = skip
        watch_frameworks()

    def __call__(self, environ: _Environ, start_response: _StartResponse) -> Iterable[bytes]:
        request = self._watch(environ)
        if request is None:
            return self.app(environ, start_response)

        def start_traced_response(status: str, headers: list[tuple[str, str]], *rest: object, **named: object) -> Any:
            added = request.respond(int(status[:3]) if status[:3].isdecimal() else None)
            present = {name.lower() for name, _ in headers}
            headers = [*headers, *(header for header in added.items() if header[0] not in present)]
            return start_response(status, headers, *rest, **named)

        try:
            with request.active():
                body = self.app(environ, start_traced_response)
        except BaseException:
            request.end()
            raise
        # Wrapping these would hide a list's length, or a file that the server can send by itself.
        if type(body) in (list, tuple, environ.get("wsgi.file_wrapper")):
            request.end()
            return body
        return _Body(body, request)

    @never_raises
    def _watch(self, environ: _Environ) -> Request | None:
        if _client.current is None or WATCHED in environ:
            return None
        environ[WATCHED] = True
        return Request(_head(environ), "wsgi", lambda: _flask_route(environ), self._skip)


class _Body:
    """A streamed body runs the application's code too, so the request lasts until the server closes it."""

    def __init__(self, body: Iterable[bytes], request: Request) -> None:
        self._body = body
        self._request = request

    def __iter__(self) -> Iterator[bytes]:
        with self._request.active():
            chunks = iter(self._body)
        while True:
            with self._request.active():
                chunk = next(chunks, None)
            if chunk is None:
                return
            yield chunk

    def close(self) -> None:
        try:
            if close := getattr(self._body, "close", None):
                with self._request.active():
                    close()
        finally:
            self._request.end()


def _head(environ: _Environ) -> RequestHead:
    headers = {
        name.removeprefix("HTTP_").replace("_", "-").lower(): value
        for name, value in environ.items()
        if name.startswith("HTTP_") or (name in ("CONTENT_TYPE", "CONTENT_LENGTH") and value)
    }
    origin = f"{environ.get('wsgi.url_scheme', 'http')}://{headers.get('host') or environ.get('SERVER_NAME', '')}"
    # WSGI hands over the path's bytes as Latin-1.
    path = (environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")).encode("latin-1", "replace")
    query = environ.get("QUERY_STRING", "")
    return RequestHead(environ["REQUEST_METHOD"], origin, path.decode(errors="replace"), query, headers)


def _flask_route(environ: _Environ) -> str | None:
    rule = getattr(environ.get("werkzeug.request"), "url_rule", None)
    return None if rule is None else str(rule.rule)
