import os
import sys
import threading
from unittest import mock

from support import SdkTest, errata


class LifecycleTest(SdkTest):
    def test_calls_do_nothing_before_init_or_without_a_dsn(self):
        for start in (lambda: None, errata.init):
            start()
            errata.set_tag("early", 1)
            with errata.new_scope(), errata.start_span("early"):
                errata.logger.error("early")
                self.assertIsNone(errata.capture_exception(ValueError()))
            self.assertTrue(errata.flush() and errata.close())
            self.assertEqual(errata.metrics()["sent"], 0)

        self.init()
        errata.capture_message("late")
        self.assertEqual([event["tags"] for event in self.sent("events")], [{}])

    def test_the_environment_fills_in_what_init_leaves_out(self):
        with mock.patch.dict(os.environ, ERRATA_DSN=self.server.dsn, ERRATA_RELEASE="1.4", ERRATA_SERVICE="other"):
            errata.init(service="shop")
        errata.logger.info("hello")
        self.assertTrue(errata.close(20))
        batch = self.server.received[0].batch
        self.assertEqual((batch["service"], batch["release"], batch["platform"]), ("shop", "1.4", "python"))

    def test_a_bad_option_is_named_and_leaves_the_running_sdk_alone(self):
        self.init()
        (file := self.folder() / "file").touch()
        bad = [
            ("dsn", "nonsense"),
            ("release", 1.4),
            ("error_sample_rate", 50),
            ("log_sample_rate", "1"),
            ("trace_sample_rate", float("nan")),
            ("min_level", "loud"),
            ("attributes", ["a"]),
            ("before_send", "hook"),
            ("scrub_fields", "email"),
            ("scrub_patterns", ["("]),
            ("max_breadcrumbs", -1),
            ("max_buffer_bytes", True),
            ("flush_interval", None),
            ("spool_directory", file),
            ("debug", "false"),
        ]
        for name, value in bad:
            with self.subTest(name), self.assertRaisesRegex(ValueError, f"^errata: {name} "):
                errata.init(**{"dsn": self.server.dsn, name: value})
        errata.logger.info("still on")
        self.assertEqual(self.messages(), ["still on"])

    def test_a_second_init_flushes_and_tears_down_the_first(self):
        other = self.listen()
        hooks, threads = (sys.excepthook, threading.excepthook), set(threading.enumerate())
        self.init()
        errata.logger.info("first")
        errata.init(other.dsn)
        errata.logger.info("second")
        self.assertTrue(errata.close(20) and errata.close())

        self.assertEqual([log["message"] for log in other.taken("logs")], ["second"])
        self.assertEqual((sys.excepthook, threading.excepthook), hooks)
        self.until(lambda: set(threading.enumerate()) <= threads)
        self.assertEqual(self.messages(), ["first"])

    def test_starting_loads_nothing_heavy_and_starts_no_thread(self):
        result = self.run_program("""
            import sys, threading
            before = set(sys.modules)
            import errata, errata.asgi, errata.logging, errata.wsgi
            errata.init()
            print((set(sys.modules) - before) & {"asyncio", "ssl", "http.client", "inspect"}, threading.active_count())
        """)
        self.assertEqual(result.stdout, "set() 1\n")
