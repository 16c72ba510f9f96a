"""Posts a batch, and says what the reply means for it."""

from __future__ import annotations

import time
from email.utils import parsedate_to_datetime

from .._dsn import Dsn
from .._http import Http, problem_detail, read_object
from .reply import Reply

MAX_PAUSE_SECONDS = 300
_HEADERS = {"Content-Type": "application/json", "Content-Encoding": "gzip"}


class Endpoint:
    def __init__(self, dsn: Dsn) -> None:
        self._url = dsn.batch_url
        self._http = Http(self._url)

    def post(self, body: bytes, timeout: float) -> Reply:
        url = f"{self._url}&sentAt={time.time_ns() // 1_000_000}"
        with self._http.request(url, _HEADERS, body, timeout) as response:
            status = response.status
            if 200 <= status < 300:
                rejected = read_object(response).get("rejected")
                return Reply("done", rejected=tuple(rejected) if isinstance(rejected, list) else ())
            detail = f"The server answered {problem_detail(response)}"
            if 400 <= status < 500 and status not in (408, 429):
                return Reply("drop", detail)
            return Reply("retry", detail, _pause(response.headers.get("Retry-After", "")), status == 429)


def _pause(retry_after: str) -> float | None:
    try:
        is_number = retry_after.strip().replace(".", "", 1).isdecimal()
        seconds = float(retry_after) if is_number else parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (TypeError, ValueError, OverflowError):
        return None
    return min(max(seconds, 0), MAX_PAUSE_SECONDS)
