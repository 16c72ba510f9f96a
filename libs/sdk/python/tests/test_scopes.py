import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

from support import SdkTest, errata


def describe(number):
    errata.set_user({"id": number})
    errata.set_tag(f"job{number}", "yes")
    errata.add_breadcrumb(f"step {number}")


class ScopeTest(SdkTest):
    def assert_isolated(self, count):
        errata.capture_message("outside")
        events = {event["message"]: event for event in self.sent("events")}
        self.assertEqual(events.pop("outside")["tags"], {"region": "eu"})
        self.assertEqual(len(events), count)
        for number, event in events.items():
            self.assertEqual(event["user"], {"id": int(number)})
            self.assertEqual(event["tags"], {"region": "eu", f"job{number}": "yes"})
            self.assertEqual([crumb["message"] for crumb in event["breadcrumbs"]], [f"step {number}"])

    def test_threads_see_the_process_but_not_each_other(self):
        self.init()
        errata.set_tag("region", "eu")
        barrier = threading.Barrier(50)

        def job(number):
            describe(number)
            barrier.wait()
            errata.capture_message(str(number))

        with ThreadPoolExecutor(50) as pool:
            list(pool.map(job, range(50)))
        self.assert_isolated(50)

    def test_tasks_see_the_process_but_not_each_other(self):
        self.init()
        errata.set_tag("region", "eu")

        async def job(number):
            describe(number)
            await asyncio.sleep(0)
            errata.capture_message(str(number))

        async def main():
            await asyncio.gather(*map(job, range(200)))
            self.assertTrue(await errata.flush_async(20))
            self.assertEqual(len(self.server.taken("events")), 200)

        asyncio.run(main())
        self.assert_isolated(200)

    def test_a_new_scope_is_forgotten(self):
        self.init()
        errata.set_tag("region", "eu")
        for number in range(3):
            with errata.new_scope():
                describe(number)
                errata.capture_message(str(number))
        self.assert_isolated(3)

    def test_none_removes_and_breadcrumbs_are_bounded(self):
        self.init(max_breadcrumbs=2)
        for number in range(4):
            describe(number)
            errata.set_tag(f"job{number}", None)
        errata.set_user(None)
        errata.set_context("cart", {"items": 2})
        errata.capture_message("end")

        [event] = self.sent("events")
        self.assertEqual((event.get("user"), event["tags"], event["contexts"]["cart"]), (None, {}, {"items": 2}))
        self.assertEqual([crumb["message"] for crumb in event["breadcrumbs"]], ["step 2", "step 3"])
