"""Adds lines of source to an event's frames. This reads files, so it is left to the sender's thread."""

from __future__ import annotations

import functools
import json
import os
import tokenize

from .._clean import cut, to_json
from .._scrub import Scrubber
from .._types import MAX_BYTES

LINES_AROUND = 5
MAX_LINE = 300
MAX_FILE_BYTES = 1 << 20


class SourceReader:
    def __init__(self, scrubber: Scrubber) -> None:
        self._scrubber = scrubber
        # Not `linecache`, which keeps every file for ever.
        self._lines = functools.lru_cache(maxsize=16)(_read_lines)
        self._context = functools.lru_cache(maxsize=1024)(self._read_context)

    def add_to(self, encoded_event: bytes) -> bytes:
        event = json.loads(encoded_event)
        try:
            for exception in event["exceptions"]:
                for frame in exception["frames"]:
                    if frame.get("absPath") and frame.get("line"):
                        frame.update(self._context(frame["absPath"], frame["line"]))
        except (KeyError, TypeError, AttributeError):
            # It is a message, or `before_send` has given it another shape.
            return encoded_event
        enriched = to_json(event)
        return enriched if len(enriched) <= MAX_BYTES["events"] else encoded_event

    def _read_context(self, path: str, number: int) -> dict[str, object]:
        lines = self._lines(path)
        if not 1 <= number <= len(lines):
            return {}
        first = max(0, number - 1 - LINES_AROUND)
        shown = [self._clean(line) for line in lines[first : number + LINES_AROUND]]
        at = number - 1 - first
        return {"preContext": shown[:at], "contextLine": shown[at], "postContext": shown[at + 1 :]}

    def _clean(self, line: str) -> str:
        return cut(self._scrubber.source_line(line[: 10 * MAX_LINE].rstrip()), MAX_LINE)


def _read_lines(path: str) -> list[str]:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > MAX_FILE_BYTES:
            return []
        with tokenize.open(path) as file:
            return file.readlines()
    except (OSError, SyntaxError, ValueError):
        return []
