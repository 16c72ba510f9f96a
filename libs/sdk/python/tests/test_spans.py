from support import SdkTest, errata

TRACE_ID, PARENT_ID = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"


class SpanTest(SdkTest):
    def test_spans_nest_and_entries_carry_the_innermost(self):
        self.init()
        with errata.start_span("job", kind="consumer", headers={"Traceparent": f"00-{TRACE_ID}-{PARENT_ID}-01"}) as job:
            with self.assertRaises(KeyError), errata.start_span("step") as step:
                step.add_event("retry", {"attempt": 2})
                errata.logger.info("inside")
                raise KeyError("k")
            errata.capture_message("after")
            headers = errata.trace_headers()
        job.end()

        inner, outer = self.sent("spans")
        self.assertEqual((outer["traceId"], outer["parentSpanId"], outer["status"]), (TRACE_ID, PARENT_ID, "ok"))
        self.assertEqual((inner["parentSpanId"], inner["statusMessage"]), (job.span_id, "KeyError: 'k'"))
        self.assertEqual([event["name"] for event in inner["events"]], ["retry"])
        self.assertEqual(self.sent("logs")[0]["spanId"], step.span_id)
        self.assertEqual(self.sent("events")[0]["spanId"], job.span_id)
        self.assertEqual(headers, {"traceparent": f"00-{TRACE_ID}-{job.span_id}-01", "x-trace-id": TRACE_ID})
        self.assertEqual(errata.trace_headers(), {})

    def test_a_trace_is_kept_or_dropped_whole(self):
        self.init(trace_sample_rate=0.5)
        kept = []
        for _ in range(100):
            with errata.start_span("outer") as outer, errata.start_span("inner"):
                if errata.trace_headers()["traceparent"].endswith("-01"):
                    kept += [outer.trace_id] * 2
        self.assertTrue(0 < len(kept) < 200)
        self.assertEqual([span["traceId"] for span in self.sent("spans")], kept)
        self.assertEqual(self.losses(), {("spans", "sampled"): 200 - len(kept)})
