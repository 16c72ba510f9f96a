import logging

from support import SdkTest, errata, raised

from errata.logging import ErrataHandler


class LoggerTest(SdkTest):
    def test_levels_attributes_and_children(self):
        self.init(min_level="INFO", attributes={"region": "eu", "a": 0})
        child = errata.logger.child(a=1, b=1).child(b=2)
        for write in (child.debug, child.info, child.warning, child.error, child.fatal):
            write("text", message="own")

        logs = self.sent("logs")
        self.assertEqual([log["level"] for log in logs], ["info", "warning", "error", "fatal"])
        self.assertEqual(logs[0]["attributes"], {"region": "eu", "a": 1, "b": 2, "message": "own"})
        self.assertEqual([log["eventId"] for log in logs[2:]], [event["eventId"] for event in self.sent("events")])

    def test_sampling_spares_error_logs(self):
        self.init(log_sample_rate=0)
        errata.logger.warning("sampled")
        errata.logger.error("spared")
        self.assertEqual(self.messages(), ["spared"])

    def test_source_location_is_the_callers(self):
        self.init(source_location=True)
        write = lambda: errata.logger.info("here")
        write()
        expected = {"code.file.path": __file__, "code.line.number": write.__code__.co_firstlineno}
        self.assertEqual(self.sent("logs")[0]["attributes"], expected)

    def test_an_error_log_whose_event_was_dropped_does_not_ask_the_server_for_one(self):
        self.init(before_send=lambda event: None)
        errata.logger.error("noise", error=raised(ValueError("noise")))
        self.assertIn("eventId", self.sent("logs")[0])
        self.assertEqual(self.sent("events"), [])


class HandlerTest(SdkTest):
    def setUp(self):
        super().setUp()
        self.init()
        self.log = logging.getLogger(self.id())
        self.log.setLevel(1)
        self.log.addHandler(ErrataHandler())

    def test_records_become_logs_breadcrumbs_and_events(self):
        errata.set_user({"id": 7})
        self.log.log(5, "fine detail")
        self.log.warning("Only %d left", 3, extra={"sku": "A"}, exc_info=raised(KeyError("k")))
        self.log.critical("Order %d lost", 17)

        detail, warning, _ = self.sent("logs")
        self.assertEqual((detail["level"], detail["attributes"]), ("debug", {"logger": self.id()}))
        self.assertEqual((warning["message"], warning["attributes"]["sku"]), ("Only 3 left", "A"))
        self.assertRegex(warning["attributes"]["exception.stacktrace"], r"in raised\nKeyError: 'k'$")
        [event] = self.sent("events")
        self.assertEqual((event["level"], event["messageTemplate"]), ("fatal", "Order %d lost"))
        self.assertEqual(event["user"], {"id": 7})
        self.assertEqual([crumb["message"] for crumb in event["breadcrumbs"]], ["Only 3 left"])

    def test_an_exception_that_is_logged_with_and_without_its_stack_gives_one_event(self):
        try:
            raise ValueError("once")
        except ValueError:
            self.log.exception("first")
            self.log.error("second")
        [event] = self.sent("events")
        self.assertEqual([log["eventId"] for log in self.sent("logs")], [event["eventId"]] * 2)

    def test_arguments_that_do_not_fit_leave_the_template(self):
        template = "%d items"
        self.log.info(template, "no number")
        self.assertEqual(self.messages(), [template])

    def test_a_value_that_logs_when_it_is_printed_comes_to_an_end(self):
        log = self.log

        class Chatty:
            def __str__(self):
                log.info("%s", self)
                return "chatty"

        log.info("%s", Chatty())
        self.assertEqual(self.messages(), ["chatty"] * 2)

    def test_logging_from_a_signal_handler_cannot_deadlock(self):
        result = self.run_program("""
            import logging, signal, errata
            from errata.logging import ErrataHandler
            errata.init(flush_interval=0)
            logging.basicConfig(level="INFO", handlers=[ErrataHandler()])
            signals = []
            def on_signal(*_):
                logging.info("signal")
                signals.append(1)
                if len(signals) < 200:
                    signal.setitimer(signal.ITIMER_REAL, 0.0003)
            signal.signal(signal.SIGALRM, on_signal)
            on_signal()
            while len(signals) < 200:
                logging.info("loop")
            assert errata.flush(20)
        """)
        self.assertEqual(result.stderr, "")
        self.assertEqual(self.messages().count("signal"), 200)
