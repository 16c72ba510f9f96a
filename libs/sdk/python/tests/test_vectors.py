"""What every SDK must do alike."""

import json
import re

from support import SOURCE, Answer, SdkTest, errata

from errata._delivery.endpoint import Endpoint
from errata._dsn import parse_dsn
from errata._trace import Trace, incoming_trace


def expand(value):
    if "$repeat" in value:
        return value["$repeat"][0] * value["$repeat"][1]
    if "$join" in value:
        return "".join(value["$join"])
    return list(range(value["$range"])) if "$range" in value else value


VECTORS = json.loads((SOURCE.parent.parent / "vectors.json").read_text("utf-8"), object_hook=expand)


class VectorTest(SdkTest):
    def test_every_kind_of_vector_is_run(self):
        self.assertEqual(set(VECTORS), {"about", "dsns", "incomingTraces", "values", "replies"})

    def test_dsns(self):
        for vector in VECTORS["dsns"]:
            with self.subTest(vector):
                if vector["endpoint"]:
                    self.assertEqual(parse_dsn(vector["dsn"]).batch_url, vector["endpoint"])
                else:
                    self.assertRaisesRegex(ValueError, "dsn must", parse_dsn, vector["dsn"])

    def test_incoming_traces(self):
        for vector in VECTORS["incomingTraces"]:
            with self.subTest(vector):
                trace = vector["trace"]
                expected = trace and Trace(trace["traceId"], trace.get("parentSpanId"), trace.get("sampled"))
                self.assertEqual(incoming_trace(vector["headers"]), expected)

    def test_values(self):
        for vector in VECTORS["values"]:
            with self.subTest(vector["name"]):
                options = vector.get("options", {})
                self.init(**{re.sub("[A-Z]", r"_\g<0>", name).lower(): value for name, value in options.items()})
                errata.logger.info("value", **vector["value"])
                errata.capture_message("value", extra=vector["value"])
                errata.start_span("value", vector["value"]).end()

                for signal, field in [("logs", "attributes"), ("events", "extra"), ("spans", "attributes")]:
                    self.assertEqual(self.sent(signal)[-1][field], vector.get("sent", vector["value"]))

    def test_replies(self):
        endpoint = Endpoint(parse_dsn(self.server.dsn))
        for vector in VECTORS["replies"]:
            with self.subTest(vector):
                headers = [("Retry-After", vector["retryAfter"])] if "retryAfter" in vector else []
                self.server.answers.append(Answer(vector["status"], headers))
                reply = endpoint.post(b"", timeout=10)
                self.assertEqual((reply.action, reply.pause_seconds), (vector["action"], vector.get("waitSeconds")))
