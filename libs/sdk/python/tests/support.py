"""A listener on loopback that stands where Errata would, and a test case that starts the SDK against it."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import textwrap
import threading
import time
import unittest
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).resolve().parent.parent / "src"
sys.path.insert(0, str(SOURCE))
# The developer's own settings must not lead a test to their real server.
for name in [name for name in os.environ if name.startswith("ERRATA_") or name.lower().endswith("_proxy")]:
    del os.environ[name]

import errata

KEY = "0123456789abcdef0123456789abcdef"
PATIENCE = 20


class Answer(NamedTuple):
    status: int = 200
    headers: tuple = ()
    body: bytes = b"{}"


HANG_UP, HANG = Answer(0), Answer(-1)


class Received(NamedTuple):
    path: str
    headers: dict
    body: bytes
    status: int
    at: float

    @property
    def batch(self):
        return json.loads(gzip.decompress(self.body))


class Listener(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.dsn = f"http://{KEY}@127.0.0.1:{self.server_port}/7"
        self.received = []
        # These are given first, and then the usual answer, which may be a function of the batch.
        self.answers = []
        self.usual = Answer()
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.002,), daemon=True).start()

    def taken(self, field):
        return [entry for post in self.received if post.status == 200 for entry in post.batch.get(field, [])]

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        answer = self.server.answers.pop(0) if self.server.answers else self.server.usual
        if callable(answer):
            answer = answer(json.loads(gzip.decompress(body)))
        self.server.received.append(Received(self.path, dict(self.headers), body, answer.status, time.monotonic()))
        if answer == HANG:
            self.server.closing.wait()
        elif answer != HANG_UP:
            self.send_response(answer.status)
            for name, value in answer.headers:
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer.body)

    do_GET = do_POST = do_CONNECT = answer

    def log_message(self, *_):
        pass


class SdkTest(unittest.TestCase):
    def setUp(self):
        self.server = self.listen()
        self.addCleanup(errata.close, 0)

    def listen(self):
        listener = Listener()
        self.addCleanup(listener.close)
        return listener

    def folder(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def init(self, **options):
        """Nothing is sent until a flush, unless a batch fills."""
        errata.init(self.server.dsn, **{"flush_interval": 3600, **options})

    def sent(self, field):
        self.assertTrue(errata.flush(PATIENCE))
        return self.server.taken(field)

    def messages(self, field="logs"):
        return [entry["message"] for entry in self.sent(field)]

    def losses(self):
        totals = {}
        for loss in self.sent("losses"):
            key = loss["signal"], loss["reason"]
            totals[key] = totals.get(key, 0) + loss["count"]
        return totals

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline, "The condition never held.")
            time.sleep(0.002)

    def run_program(self, source, *args):
        program = self.folder() / "program.py"
        program.write_text(textwrap.dedent(source))
        env = {**os.environ, "PYTHONPATH": str(SOURCE), "ERRATA_DSN": self.server.dsn}
        command = [sys.executable, "-W", "ignore::DeprecationWarning", program, *args]
        return subprocess.run(command, env=env, capture_output=True, text=True, timeout=2 * PATIENCE, check=False)


def raised(error):
    try:
        raise error
    except BaseException as caught:
        return caught
