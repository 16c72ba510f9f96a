import builtins
import json
import pickle
import unittest

from support import SdkTest, errata, raised


def charge():
    settings = {"password": "hunter" + "2", "api_key": "sk-in-source"}
    raise ValueError(f"declined {len(settings)}")


def checkout():
    try:
        charge()
    except ValueError as error:
        raise RuntimeError("checkout failed") from error


def recurse():
    recurse()


class EventTest(SdkTest):
    def capture(self, work):
        try:
            work()
        except Exception:
            event_id = errata.capture_exception()
        event = self.sent("events")[-1]
        self.assertEqual(event["eventId"], event_id)
        return event

    def test_an_exception_comes_with_its_cause_and_source(self):
        self.init()
        thrown, cause = self.capture(checkout)["exceptions"]

        self.assertEqual([frame["function"] for frame in thrown["frames"]], ["checkout", "capture"])
        self.assertEqual(thrown["mechanism"], {"type": "generic", "handled": True, "id": 0})
        self.assertEqual(cause["mechanism"], {"type": "chained", "parentId": 0, "source": "__cause__", "id": 1})
        self.assertEqual((cause["type"], cause["value"]), ("ValueError", "declined 2"))
        site = cause["frames"][0]
        self.assertEqual((site["file"], site["inApp"]), ("test_events.py", True))
        self.assertEqual(site["contextLine"], '    raise ValueError(f"declined {len(settings)}")')
        self.assertIn('"api_key": "[Filtered]"', site["preContext"][-1])
        self.assertEqual(site["postContext"][2], "def checkout():")

    def test_frames_of_libraries_are_not_the_applications(self):
        self.init()
        frames = self.capture(lambda: json.loads("{"))["exceptions"][0]["frames"]
        self.assertEqual((frames[0]["file"], frames[0]["inApp"]), ("json/decoder.py", False))

    def test_a_deep_stack_keeps_both_ends(self):
        self.init()
        frames = self.capture(recurse)["exceptions"][0]["frames"]
        self.assertEqual((len(frames), frames[0]["function"], frames[-1]["function"]), (100, "recurse", "capture"))

    def test_contexts_count_unless_suppressed_and_may_form_a_cycle(self):
        self.init()
        first, second, hidden = KeyError("first"), OSError("second"), TypeError("hidden")
        first.__context__, second.__context__ = second, first
        hidden.__context__, hidden.__suppress_context__ = first, True
        errata.capture_exception(first)
        errata.capture_exception(hidden)
        types = [[error["type"] for error in event["exceptions"]] for event in self.sent("events")]
        self.assertEqual(types, [["KeyError", "OSError"], ["TypeError"]])

    @unittest.skipUnless(hasattr(builtins, "ExceptionGroup"), "It needs Python 3.11.")
    def test_a_group_names_its_members(self):
        self.init()
        inner = builtins.ExceptionGroup("inner", [KeyError(n) for n in range(80)])
        group = builtins.ExceptionGroup("outer", [OSError("a"), inner])
        group.add_note("While syncing")
        errata.capture_exception(group)

        exceptions = self.sent("events")[0]["exceptions"]
        self.assertEqual(len(exceptions), 50)
        self.assertIn("While syncing", exceptions[0]["value"])
        links = [(error["mechanism"].get("parentId"), "isGroup" in error["mechanism"]) for error in exceptions[:4]]
        self.assertEqual(links, [(None, True), (0, False), (0, True), (2, False)])

    def test_what_was_never_raised_gets_the_callers_stack(self):
        self.init()
        errata.capture_exception(ValueError("unraised"))
        errata.capture_exception({"code": 7})
        unraised, other = (event["exceptions"][0] for event in self.sent("events"))
        self.assertEqual(unraised["frames"][0]["function"], self._testMethodName)
        self.assertEqual((other["value"], other["mechanism"]["synthetic"]), ("{'code': 7}", True))

    def test_one_exception_gives_one_event_and_stays_usable(self):
        self.init()
        error = raised(ValueError("once"))
        self.assertEqual(errata.capture_exception(error), errata.capture_exception(error))
        errata.logger.error("again", error=error)

        [event] = self.sent("events")
        self.assertEqual(self.sent("logs")[0]["eventId"], event["eventId"])
        self.assertNotIn(b"errata._", pickle.dumps(error))
        json.dumps(vars(error))

    def test_before_send_changes_or_drops_and_its_additions_are_scrubbed(self):
        def before_send(event):
            if event["message"] == "broken":
                raise KeyError("oops")
            event["tags"]["added"] = "token=abc"
            return None if event["message"] == "noise" else event

        self.init(before_send=before_send)
        ids = [errata.capture_message(message) for message in ("noise", "broken", "kept")]
        [event] = self.sent("events")
        self.assertEqual(ids, [None, None, event["eventId"]])
        self.assertEqual(event["tags"], {"added": "token=[Filtered]"})
        self.assertEqual(self.losses(), {("events", "before_send"): 2})

    def test_a_before_send_that_captures_comes_to_an_end(self):
        self.init(before_send=lambda event: (errata.capture_message("inner"), event)[1])
        errata.capture_message("outer")
        self.assertEqual(self.messages("events"), ["inner", "outer"])

    def test_sampled_entries_are_counted(self):
        self.init(error_sample_rate=0, log_sample_rate=0.5)
        self.assertIsNone(errata.capture_message("gone"))
        for _ in range(800):
            errata.logger.info("perhaps")
        kept = len(self.sent("logs"))
        self.assertTrue(280 < kept < 520, kept)
        self.assertEqual(self.losses(), {("events", "sampled"): 1, ("logs", "sampled"): 800 - kept})

    def test_wrong_arguments_neither_raise_nor_cost_the_event(self):
        self.init()
        errata.set_user("ada")
        errata.set_context("cart", 5)
        errata.set_tag([], 1)
        with errata.start_span(None, 5, headers=5) as span:
            span.add_event("x", 5)
            errata.capture_message(42, level="loud", tags=5, fingerprint="one")
        self.assertFalse(errata.flush("soon"))
        [event] = self.sent("events")
        self.assertEqual((event["message"], event["level"], event["fingerprint"]), ("42", "error", ["one"]))
