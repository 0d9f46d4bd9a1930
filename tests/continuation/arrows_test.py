"""The subfolders of continuation include each other in one direction."""

import re
import unittest
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "continuation"
LAYERS = [
    "tracing",
    "steady",
    "orbits",
    "connections",
    "tori",
    "following",
    "exploring",
]


def included_layers(source):
    return set(re.findall(r"<tarry/continuation/(\w+)/", source.read_text()))


class Arrows(unittest.TestCase):
    def test_every_subfolder_has_its_place(self):
        found = {path.name for path in FOLDER.iterdir() if path.is_dir()}
        self.assertEqual(found, set(LAYERS))

    def test_a_subfolder_includes_only_earlier_ones(self):
        for place, layer in enumerate(LAYERS):
            for source in (FOLDER / layer).iterdir():
                with self.subTest(source=source.name):
                    allowed = set(LAYERS[: place + 1])
                    self.assertLessEqual(included_layers(source), allowed)

    def test_the_top_level_includes_no_subfolder(self):
        for source in FOLDER.glob("*.?pp"):
            with self.subTest(source=source.name):
                self.assertEqual(included_layers(source), set())


if __name__ == "__main__":
    unittest.main()
