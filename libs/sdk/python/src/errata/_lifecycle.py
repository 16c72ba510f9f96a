"""Starting, flushing and stopping."""

from __future__ import annotations

import atexit
import os
import re
import sys
from collections.abc import Callable, Iterable, Mapping

from . import _client, _guard
from . import _options as check
from ._delivery.ledger import Ledger
from ._delivery.transport import EXIT_SECONDS
from ._dsn import parse_dsn
from ._guard import never_raises
from ._options import Options
from ._scope import reset_process_scope
from ._types import Event, Level, Metrics
from ._uncaught import install_hooks

_MIB = 1 << 20
_remove_hooks: Callable[[], None] | None = None


def init(
    dsn: str | None = None,
    *,
    release: str | None = None,
    environment: str | None = None,
    service: str | None = None,
    error_sample_rate: float = 1,
    log_sample_rate: float = 1,
    trace_sample_rate: float = 1,
    min_level: Level = "debug",
    attributes: Mapping[str, object] | None = None,
    source_location: bool = False,
    before_send: Callable[[Event], Event | None] | None = None,
    scrub_fields: Iterable[str] = (),
    scrub_patterns: Iterable[str | re.Pattern[str]] = (),
    max_breadcrumbs: int = 50,
    max_buffer_bytes: int = 8 * _MIB,
    flush_interval: float = 1,
    spool_directory: str | os.PathLike[str] | None = None,
    max_spool_bytes: int = 64 * _MIB,
    debug: bool = False,
) -> None:
    """Starts the SDK, after closing it if it was running. Without a DSN it stays off.

    `dsn`, `release`, `environment` and `service` default to `ERRATA_DSN` and so on. A bad option raises ValueError.
    """
    global _remove_hooks
    options = Options(
        release=check.label("release", release),
        environment=check.label("environment", environment),
        service=check.label("service", service),
        error_sample_rate=check.number("error_sample_rate", error_sample_rate, 0, 1),
        log_sample_rate=check.number("log_sample_rate", log_sample_rate, 0, 1),
        trace_sample_rate=check.number("trace_sample_rate", trace_sample_rate, 0, 1),
        min_level=check.level("min_level", min_level),
        attributes=check.mapping("attributes", attributes or {}),
        source_location=check.switch("source_location", source_location),
        before_send=check.hook("before_send", before_send),
        scrub_fields=check.strings("scrub_fields", scrub_fields),
        scrub_patterns=check.patterns("scrub_patterns", scrub_patterns),
        max_breadcrumbs=int(check.number("max_breadcrumbs", max_breadcrumbs, 0, 100)),
        max_buffer_bytes=int(check.number("max_buffer_bytes", max_buffer_bytes, 1024, 1 << 40)),
        flush_interval=check.number("flush_interval", flush_interval, 0, 3600),
        spool_directory=check.folder("spool_directory", spool_directory),
        max_spool_bytes=int(check.number("max_spool_bytes", max_spool_bytes, 16_384, 1 << 40)),
    )
    dsn = check.label("dsn", dsn)
    is_debugging = check.switch("debug", debug)
    client = _client.Client(parse_dsn(dsn), options) if dsn else None

    close()
    _guard.set_debugging(is_debugging)
    if client is None:
        _guard.debug("There is no DSN, so nothing will be sent.")
        return
    reset_process_scope()
    _prepare_gevent()
    _client.current, _remove_hooks = client, install_hooks()
    client.transport.replay_spool()


def flush(timeout: float = EXIT_SECONDS) -> bool:
    """Sends what is waiting, for up to `timeout` seconds, and says whether all of it was delivered."""
    client = _client.current
    return client is None or bool(client.transport.flush(timeout))


async def flush_async(timeout: float = EXIT_SECONDS) -> bool:
    """`flush`, without holding up the event loop."""
    import asyncio

    return await asyncio.to_thread(flush, timeout)


def close(timeout: float = EXIT_SECONDS) -> bool:
    """Flushes, and turns the SDK off. With a spool, whatever could not be sent is left there."""
    client, _client.current = _client.current, None
    if client is None:
        return True
    if _remove_hooks:
        _remove_hooks()
    is_delivered = client.transport.finish(timeout)
    client.transport.stop()
    return bool(is_delivered)


def metrics() -> Metrics:
    """What has become of this process's entries since `init`."""
    client = _client.current
    return client.transport.metrics() if client else Ledger().metrics(buffered_bytes=0, circuit_open=False)


@never_raises
def prepare_for_exit() -> None:
    if client := _client.current:
        client.transport.finish(EXIT_SECONDS)


@never_raises
def _prepare_gevent() -> None:
    """Its first connection imports this, which fails if Python is exiting by then."""
    if "gevent.monkey" in sys.modules:
        __import__("gevent.threadpool")


# On import rather than in `init`, so that it runs after as many of the application's own exit handlers as it can.
atexit.register(prepare_for_exit)
