"""The protocols themselves. Real frameworks and servers are in the interop suite."""

import asyncio
import io
from wsgiref.util import FileWrapper, setup_testing_defaults
from wsgiref.validate import validator

from support import SdkTest, errata

from errata import asgi, wsgi

TRACE_ID = "4bf92f3577b34da6a3ce929d0e0e4736"


class WsgiTest(SdkTest):
    def setUp(self):
        super().setUp()
        self.init()

    def call(self, app, **environ):
        environ = {"QUERY_STRING": "", "SCRIPT_NAME": "", "PATH_INFO": "/", **environ}
        setup_testing_defaults(environ)
        self.headers = {}
        return app(environ, lambda status, headers: self.headers.update(headers))

    def test_a_streamed_body_runs_in_the_request_and_nothing_else_does(self):
        def app(environ, start_response):
            start_response("200 OK", [("Content-Type", "text/plain")])
            errata.set_user({"id": 1})
            yield b"first"
            raise KeyError("midway")

        twice_wrapped = validator(wsgi.ErrataMiddleware(wsgi.ErrataMiddleware(app)))
        body = self.call(twice_wrapped, HTTP_X_TRACE_ID=TRACE_ID, HTTP_COOKIE="a=b", PATH_INFO="/caf\xc3\xa9")
        self.assertEqual(next(body), b"first")
        errata.capture_message("between")
        self.assertRaises(KeyError, next, body)
        body.close()

        between, failure = self.sent("events")
        self.assertNotIn("user", between)
        self.assertEqual((failure["user"], failure["traceId"]), ({"id": 1}, TRACE_ID))
        self.assertEqual(failure["request"]["url"], "http://127.0.0.1/café")
        self.assertEqual(failure["request"]["headers"]["cookie"], "[Filtered]")
        self.assertEqual([span["status"] for span in self.sent("spans")], ["error"])
        self.assertEqual(self.headers["x-trace-id"], TRACE_ID)

    def test_lists_and_files_reach_the_server_as_they_are(self):
        for body in ([b"text"], FileWrapper(io.BytesIO())):
            app = wsgi.ErrataMiddleware(lambda environ, start_response, body=body: body)
            self.assertIs(self.call(app, **{"wsgi.file_wrapper": FileWrapper}), body)
        self.assertEqual(len(self.sent("spans")), 2)

    def test_one_exception_object_is_reported_for_each_request_even_a_health_check(self):
        error = KeyError("cached")

        def app(environ, start_response):
            raise error

        for path in ("/orders", "/healthz/"):
            self.assertRaises(KeyError, self.call, wsgi.ErrataMiddleware(app), PATH_INFO=path)
        self.assertEqual(len(self.sent("events")), 2)
        [span] = self.sent("spans")
        self.assertEqual(span["attributes"]["http.response.status_code"], 500)


class AsgiTest(SdkTest):
    def call(self, app, scope, *incoming):
        self.init()
        incoming, outgoing = list(incoming), []

        async def receive():
            return {"type": incoming.pop(0)}

        async def send(message):
            outgoing.append(message["type"])

        asyncio.run(asgi.ErrataMiddleware(app)(scope, receive, send))
        return outgoing

    def test_a_request_shares_its_scope_with_its_threads_and_outlasts_its_response(self):
        async def app(scope, receive, send):
            await asyncio.to_thread(errata.set_user, {"id": 1})
            await send({"type": "http.response.start", "status": 200})
            await send({"type": "http.response.body"})
            raise KeyError("in the background")

        self.assertRaises(KeyError, self.call, app, {"type": "http", "method": "GET", "path": "/"})
        self.assertEqual([event["user"] for event in self.sent("events")], [{"id": 1}])
        self.assertEqual([span["status"] for span in self.sent("spans")], ["ok"])

    def test_cancellation_is_no_error(self):
        async def app(scope, receive, send):
            raise asyncio.CancelledError

        self.assertRaises(asyncio.CancelledError, self.call, app, {"type": "http", "method": "GET", "path": "/"})
        self.assertEqual((self.sent("events"), len(self.sent("spans"))), ([], 1))

    def test_shutdown_flushes_even_if_the_application_has_no_lifespan(self):
        async def app(scope, receive, send):
            errata.logger.info("waiting")
            raise ValueError("Only HTTP")

        outgoing = self.call(app, {"type": "lifespan"}, "lifespan.startup", "lifespan.shutdown")
        self.assertEqual(outgoing, ["lifespan.startup.complete", "lifespan.shutdown.complete"])
        self.assertEqual(len(self.server.taken("logs")), 1)

    def test_a_failed_start_up_is_left_to_the_server(self):
        async def app(scope, receive, send):
            await receive()
            raise KeyError("start-up")

        self.assertRaises(KeyError, self.call, app, {"type": "lifespan"}, "lifespan.startup")
