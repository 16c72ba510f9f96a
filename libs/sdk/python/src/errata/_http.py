"""HTTP for sending and for reading. It is slow to import, so `import errata` leaves it out."""

from __future__ import annotations

import encodings.idna  # noqa: F401 (else the first connection would import it, at a moment when a fork may come)
import json
import urllib.request
from http.client import HTTPResponse
from typing import cast

from ._version import __version__

MAX_REPLY_BYTES = 1 << 20


class Http:
    """Honours `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`. It follows no redirect, which could give a key away."""

    def __init__(self, url: str) -> None:
        self._opener = urllib.request.OpenerDirector()
        self._opener.addheaders = [("User-Agent", f"errata-python/{__version__}")]
        # From the environment alone: asking macOS for its settings can crash a forked process.
        self._opener.add_handler(urllib.request.ProxyHandler(urllib.request.getproxies_environment()))
        self._opener.add_handler(urllib.request.HTTPHandler())
        self._opener.add_handler(urllib.request.UnknownHandler())
        if url.startswith("https:"):
            import ssl

            self._opener.add_handler(urllib.request.HTTPSHandler(context=ssl.create_default_context()))

    def request(self, url: str, headers: dict[str, str], body: bytes | None, timeout: float) -> HTTPResponse:
        """Gives the response whatever its status."""
        return cast(HTTPResponse, self._opener.open(urllib.request.Request(url, body, headers), timeout=timeout))


def read_object(response: HTTPResponse) -> dict[str, object]:
    """Empty if the body is anything else, such as a proxy's error page."""
    try:
        body = json.loads(response.read(MAX_REPLY_BYTES))
    except ValueError:
        return {}
    return body if isinstance(body, dict) else {}


def problem_detail(response: HTTPResponse) -> str:
    return f"{response.status}: {read_object(response).get('detail') or response.reason}"
