from __future__ import annotations

import re
from typing import NamedTuple

_SHAPE = re.compile(
    r"(?P<scheme>https?)://(?P<key>\w+)(?::[^@/]*)?@(?P<host>[\w.-]+|\[[\da-f:.]+\])(?P<port>:\d{1,5})?"
    r"(?P<prefix>(?:/[\w.~%+-]+)*)/(?P<project>[1-9]\d*)/?",
    re.ASCII | re.IGNORECASE,
)


class Dsn(NamedTuple):
    base_url: str
    project: int
    key: str

    @property
    def batch_url(self) -> str:
        return f"{self.base_url}/api/{self.project}/batch?key={self.key}"


def parse_dsn(text: object) -> Dsn:
    parts = _SHAPE.fullmatch(text.strip().lstrip("\ufeff")) if isinstance(text, str) else None
    if not parts:
        # The text is not repeated, since it may be a secret that was put in the wrong place.
        raise ValueError("errata: dsn must look like https://KEY@HOST/PROJECT_ID.")
    origin = f"{parts['scheme']}://{parts['host']}{parts['port'] or ''}".lower()
    return Dsn(origin + parts["prefix"], int(parts["project"]), parts["key"])
