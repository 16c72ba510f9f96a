import gzip
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

from support import HANG, Answer, SdkTest, errata

from errata._delivery.spool import spool_folder
from errata._dsn import parse_dsn


class SpoolTest(SdkTest):
    def setUp(self):
        super().setUp()
        self.spool = self.folder() / "spool"
        # Before the folder is removed.
        self.addCleanup(errata.close, 0)
        self.server.usual = Answer(503)

    def init(self, **options):
        super().init(spool_directory=self.spool, **options)

    def files(self):
        return sorted(self.spool.glob("*/*.gz"))

    def leave(self, *messages, **options):
        """Leaves a file for each message, as a process that has ended would."""
        for message in messages:
            self.init(**options)
            errata.logger.info(message)
            self.assertFalse(errata.close(20))

    def recover(self):
        self.server.usual = Answer()
        self.init()

    def test_the_next_process_sends_the_same_bytes_unasked(self):
        self.leave("kept", release="1")
        self.recover()
        self.until(lambda: not self.files())
        self.assertEqual(self.messages(), ["kept"])
        self.assertEqual(len({post.body for post in self.server.received}), 1)

    def test_a_batch_is_on_disk_as_soon_as_it_has_failed_and_only_for_its_owner(self):
        self.init(flush_interval=0)
        errata.capture_message("failed")
        self.until(self.files)
        [file] = self.files()
        self.assertEqual(
            [path.stat().st_mode & 0o777 for path in (file, file.parent, self.spool)], [0o600, 0o700, 0o700]
        )

    def test_closing_saves_a_batch_whose_request_hangs_and_those_behind_it(self):
        self.server.usual = HANG
        self.init(flush_interval=0)
        errata.logger.info("hanging")
        self.until(lambda: self.server.received)
        errata.logger.info("behind")
        self.assertFalse(errata.close(0))
        self.recover()
        self.assertEqual(self.messages(), ["hanging", "behind"])

    def test_a_torn_file_is_counted_and_costs_no_other(self):
        self.leave("first", "torn", "last")
        torn = self.files()[1]
        torn.write_bytes(torn.read_bytes()[:-9])
        (torn.parent / "notes.txt").write_text("Not a batch")
        self.recover()
        self.assertEqual(self.messages(), ["first", "last"])
        self.assertEqual(self.losses(), {("logs", "unreadable"): 1})
        self.assertEqual(os.listdir(torn.parent), ["notes.txt"])

    def test_another_dsn_leaves_the_files_alone(self):
        self.leave("private")
        other = self.listen()
        errata.init(other.dsn, spool_directory=self.spool)
        self.assertTrue(errata.flush(20))
        self.assertEqual((other.received, len(self.files())), ([], 1))

    def test_a_full_spool_sheds_the_oldest_logs_and_keeps_errors(self):
        self.init()
        errata.capture_message("precious")
        self.leave(*"abcdefgh", max_spool_bytes=5 * 4096)
        self.assertLessEqual(len(self.files()), 5)
        self.recover()
        self.assertEqual(self.messages("events"), ["precious"])
        self.assertEqual(self.messages()[-1], "h")
        self.assertEqual(self.losses(), {("logs", "buffer_full"): 8 - len(self.messages())})

    def test_a_spool_that_cannot_be_written_leaves_batches_in_memory(self):
        self.init()
        shutil.rmtree(self.spool)
        self.spool.touch()
        errata.logger.info("in memory")
        self.until(lambda: errata.flush(0.01) or errata.metrics()["failed_attempts"] > 1)
        self.server.usual = Answer()
        self.assertEqual(self.messages(), ["in memory"])

    def test_processes_share_one_spool(self):
        program = """
            import sys, errata
            errata.init(spool_directory=sys.argv[1])
            errata.logger.info(sys.argv[2])
            errata.close(20)
        """
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda name: self.run_program(program, self.spool, name), "abc"))
            self.server.usual = Answer()
            list(pool.map(lambda name: self.run_program(program, self.spool, name), "def"))
        batches = {post.batch["id"]: post.batch for post in self.server.received if post.status == 200}
        self.assertCountEqual([log["message"] for batch in batches.values() for log in batch["logs"]], "abcdef")
        self.assertEqual(self.files(), [])

    def test_files_of_version_1_open(self):
        self.assertEqual(spool_folder("", parse_dsn("https://key@errata.example/7")), "python-v1-7-2a7e38e5")
        body = gzip.compress(json.dumps({"id": "a" * 32, "losses": [], "logs": [{"message": "old"}]}).encode())
        self.recover()
        [folder] = self.spool.iterdir()
        (folder / f"logs-01790000000000000000-{'a' * 32}-0-1-0.json.gz").write_bytes(body)
        self.assertEqual(self.messages(), ["old"])
