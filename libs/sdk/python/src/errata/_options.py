"""The options of `init`, and the checks that they go through."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, NoReturn

from ._types import SEVERITY, Event, Level

_LEVEL_NAMES: dict[str, Level] = {"warn": "warning", "critical": "fatal", **{level: level for level in SEVERITY}}


class Options(NamedTuple):
    release: str | None
    environment: str | None
    service: str | None
    error_sample_rate: float
    log_sample_rate: float
    trace_sample_rate: float
    min_level: Level
    attributes: dict[str, object]
    source_location: bool
    before_send: Callable[[Event], Event | None] | None
    scrub_fields: list[str]
    scrub_patterns: list[re.Pattern[str]]
    max_breadcrumbs: int
    max_buffer_bytes: int
    flush_interval: float
    spool_directory: str | None
    max_spool_bytes: int


def refuse(name: str, wanted: str, value: object) -> NoReturn:
    raise ValueError(f"errata: {name} must be {wanted}, not {value!r}.")


def label(name: str, value: object) -> str | None:
    """Falls back on the environment variable of the same name."""
    if value is None:
        value = os.environ.get(f"ERRATA_{name.upper()}", "")
    if not isinstance(value, str):
        refuse(name, "a string", value)
    return value.strip() or None


def number(name: str, value: object, lowest: float, highest: float) -> float:
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not lowest <= value <= highest:
        refuse(name, f"a number from {lowest:,} to {highest:,}", value)
    return value


def switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        refuse(name, "True or False", value)
    return value


def parse_level(value: object) -> Level | None:
    return _LEVEL_NAMES.get(value.lower()) if isinstance(value, str) else None


def level(name: str, value: object) -> Level:
    return parse_level(value) or refuse(name, f"one of {', '.join(SEVERITY)}", value)


def mapping(name: str, value: object) -> dict[str, object]:
    if not isinstance(value, Mapping):
        refuse(name, "a dict", value)
    return dict(value)


def hook(name: str, value: Callable[[Event], Event | None] | None) -> Callable[[Event], Event | None] | None:
    if value is not None and not callable(value):
        refuse(name, "a function", value)
    return value


def strings(name: str, value: object) -> list[str]:
    return [item if isinstance(item, str) else refuse(name, "a list of strings", value) for item in _list(name, value)]


def patterns(name: str, value: object) -> list[re.Pattern[str]]:
    return [_pattern(name, item) for item in _list(name, value)]


def folder(name: str, value: object) -> str | None:
    if value is None:
        return None
    if not isinstance(value, (str, os.PathLike)) or value == "":
        refuse(name, "a path", value)
    return os.path.abspath(os.fsdecode(value))


def _list(name: str, value: object) -> list[object]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        refuse(name, "a list", value)
    return list(value)


def _pattern(name: str, value: object) -> re.Pattern[str]:
    if isinstance(value, re.Pattern) and isinstance(value.pattern, str):
        return value
    if not isinstance(value, str):
        refuse(f"each of {name}", "a regular expression", value)
    try:
        return re.compile(value)
    except re.error as error:
        raise ValueError(f"errata: {name} has {value!r}, which is not a regular expression: {error}.") from None
