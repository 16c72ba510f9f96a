"""Middleware for FastAPI, Starlette, Django and any other ASGI application."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, MutableMapping
from typing import Any

from . import _client
from ._frameworks import watch_frameworks
from ._guard import never_raises
from ._lifecycle import prepare_for_exit
from ._request import WATCHED, Request, RequestHead, is_health_check

__all__ = ["ErrataMiddleware"]

_Scope = MutableMapping[str, Any]
_Message = MutableMapping[str, Any]
_Receive = Callable[[], Awaitable[_Message]]
_Send = Callable[[_Message], Awaitable[None]]


class ErrataMiddleware:
    """Gives each request a scope and a span, and reports its errors. `skip` says which paths get no span."""

    def __init__(
        self, app: Callable[[Any, Any, Any], Awaitable[None]], *, skip: Callable[[str], bool] = is_health_check
    ) -> None:
        self.app = app
        self._skip = skip
        watch_frameworks()

    async def __call__(self, scope: _Scope, receive: _Receive, send: _Send) -> None:
        if scope["type"] == "lifespan":
            return await self._lifespan(scope, receive, send)
        request = self._watch(scope)
        if request is None:
            return await self.app(scope, receive, send)

        async def send_traced(message: _Message) -> None:
            if message["type"] == "http.response.start":
                message = _with_headers(message, request.respond(message.get("status")))
            await send(message)
            # Background tasks run after this. They keep the scope, but are no part of the response's time.
            if message["type"] == "http.response.body" and not message.get("more_body"):
                request.end()

        try:
            with request.active():
                await self.app(scope, receive, send_traced)
        finally:
            request.end()

    @never_raises
    def _watch(self, scope: _Scope) -> Request | None:
        if _client.current is None or WATCHED in scope:
            return None
        scope[WATCHED] = True
        return Request(_head(scope), "asgi", lambda: _starlette_route(scope), self._skip)

    async def _lifespan(self, scope: _Scope, receive: _Receive, send: _Send) -> None:
        """Uvicorn ends by raising SIGTERM again, so no exit handler runs, and this is the last chance to send."""
        has_listened = False

        async def receive_noted() -> _Message:
            nonlocal has_listened
            has_listened = True
            return await receive()

        async def send_after_flush(message: _Message) -> None:
            if message["type"].startswith("lifespan.shutdown."):
                prepare_for_exit()
            await send(message)

        try:
            await self.app(scope, receive_noted, send_after_flush)
        except Exception:
            if has_listened:
                raise
        if not has_listened:
            # The application has no use for lifespan events, which Django says by raising.
            for stage in ("startup", "shutdown"):
                await receive()
                await send_after_flush({"type": f"lifespan.{stage}.complete"})


def _head(scope: _Scope) -> RequestHead:
    headers = {name.decode("latin-1").lower(): value.decode("latin-1") for name, value in scope.get("headers", ())}
    origin = f"{scope.get('scheme', 'http')}://{headers.get('host', '')}"
    query = scope.get("query_string", b"").decode("latin-1")
    return RequestHead(scope.get("method", "WEBSOCKET"), origin, scope["path"], query, headers)


def _with_headers(message: _Message, added: dict[str, str]) -> _Message:
    headers = list(message.get("headers", ()))
    present = {name.lower() for name, _ in headers}
    headers += [(name.encode(), value.encode()) for name, value in added.items() if name.encode() not in present]
    return {**message, "headers": headers}


def _starlette_route(scope: _Scope) -> str | None:
    route = scope.get("route")
    if route is None:
        return None
    # A mount adds its own path to the root.
    root = str(scope.get("root_path", ""))
    if hasattr(route, "routes"):
        return root + "/{path}"
    # FastAPI keeps the prefix of an included router apart from the route.
    included = scope.get("fastapi", {}).get("effective_route_context")
    return root + str(getattr(included, "path_format", None) or route.path_format)
