"""Saved results outlast a new release, and a run that is killed as it writes."""

import json
import os
import resource
import shutil
import signal
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

PROGRAM = os.environ["TARRY_PROGRAM"]
FIRST_RELEASE = Path(__file__).resolve().parents[1] / "problems" / "first_release"
MORE = {"name": "more", "do": "periodic", "from": "cycles.mark.1"}


class Folder(unittest.TestCase):
    def setUp(self) -> None:
        scratch = TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.home = Path(scratch.name)
        self.out = self.home / "out"
        self.restore()
        self.old = self.results()
        spec = self.old["spec"]
        more = spec | {"steps": [*spec["steps"], MORE | {"set": {"r": 1.7}}]}
        (self.home / "spec.json").write_text(json.dumps(more))

    def restore(self) -> None:
        shutil.rmtree(self.out, ignore_errors=True)
        shutil.copytree(FIRST_RELEASE, self.out)

    def results(self) -> dict:
        return json.loads((self.out / "results.json").read_text("utf-8"))

    def start(self, *words: str, **options) -> subprocess.Popen:
        return subprocess.Popen(
            [PROGRAM, *words], cwd=self.home, stdout=subprocess.DEVNULL, **options
        )

    def tarry(self, *words: str) -> None:
        self.assertEqual(self.start(*words).wait(), 0)

    def test_a_folder_of_the_first_release_is_drawn_and_continued(self) -> None:
        self.tarry("plot", "out")
        self.assertTrue((self.out / "report.html").exists())
        self.tarry("run", "spec.json", "--only", "more")
        steps = self.results()["steps"]
        self.assertEqual(set(steps), {*self.old["steps"], "more"})
        self.assertEqual({step["status"] for step in steps.values()}, {"ok"})
        self.assertEqual(steps["run"]["values"], self.old["steps"]["run"]["values"])

    def assert_nothing_is_lost(self) -> bool:
        """Returns whether the results are still the old ones."""
        results = self.results()
        is_old = "more" not in results["steps"]
        if is_old:
            self.assertEqual(results, self.old)
        else:
            self.assertEqual(set(results["steps"]), {*self.old["steps"], "more"})
        # This reads every solution that the results name.
        self.tarry("plot", "out")
        self.tarry("run", "spec.json")
        self.assertEqual(self.results()["steps"]["more"]["status"], "ok")
        listed = (self.out / "tarry-files.txt").read_text().splitlines()[1:]
        self.assertEqual(set(os.listdir(self.out)), {*listed, "tarry-files.txt"})
        return is_old

    def test_a_run_that_is_killed_within_each_file(self) -> None:
        """The system kills a process whose file outgrows its limit."""
        self.tarry("run", "spec.json")
        sizes = sorted({file.stat().st_size for file in self.out.iterdir()})
        outcomes = set()
        for most in [size // 2 for size in sizes] + [sizes[-1] * 9 // 10]:

            def limit(most: int = most) -> None:
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))

            with self.subTest(most=most):
                self.restore()
                status = self.start("run", "spec.json", preexec_fn=limit).wait()
                self.assertEqual(status, -signal.SIGXFSZ)
                torn = [file.stat().st_size for file in self.out.glob(".*.tarry-part")]
                self.assertIn(most, torn)
                outcomes.add(self.assert_nothing_is_lost())
        self.assertIn(True, outcomes)

    def test_a_run_that_is_killed_as_it_renames(self) -> None:
        for name in ["rest.1.csv", "more.1.csv", "results.json"]:
            with self.subTest(name):
                self.restore()
                file = self.out / name
                before = file.stat().st_ino if file.exists() else None
                run = self.start("run", "spec.json")
                while run.poll() is None:
                    if file.exists() and file.stat().st_ino != before:
                        run.kill()
                self.assert_nothing_is_lost()


if __name__ == "__main__":
    unittest.main()
