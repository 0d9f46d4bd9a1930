"""Does what a page of the manual tells its reader to do.

A json block is a spec. It is saved under the last NAME.json in the paragraph before it,
and is run at once if there is none. The sh and python blocks are run, and a text block
that follows one holds what it prints. A picture figures/FOLDER/NAME.svg is the file
FOLDER/NAME.svg that the commands wrote.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[3]

BLOCK = re.compile(
    r"^```(?P<language>\w*)\n(?P<code>.*?)^```\n"
    r"(?:\n```text\n(?P<output>.*?)^```\n)?",
    re.MULTILINE | re.DOTALL,
)
PICTURE = re.compile(r"figures/([\w-]+/[\w.-]+\.svg)")
# Words in capitals stand for what the reader chooses.
COMMAND_IN_PROSE = re.compile(r"`((?:build/)?tarry [^`A-Z]+)`")
# These build or install Tarry. The tests are started by some, and others have their own.
SETTING_UP = re.compile(r"^(tools/\w+|pip install)\b.*$", re.MULTILINE)


class PageError(Exception):
    """A page tells its reader to do something that fails."""


@dataclass(frozen=True)
class Reading:
    text: str
    """The page, with the output that its commands gave."""
    pictures: dict[Path, str]


def tutorial_pages() -> list[Path]:
    docs = ROOT / "docs"
    return [*sorted((docs / "tutorials").glob("*.md")), docs / "other-tools.md"]


class Desk:
    """An empty folder, from which the program is found as tarry and as build/tarry."""

    def __init__(self, folder: Path, program: Path) -> None:
        self.folder = folder
        (folder / "build").mkdir()
        (folder / "build" / "tarry").symlink_to(program)

    def run(self, command: list[str], given: str = "") -> str:
        path = f"{self.folder / 'build'}{os.pathsep}{os.environ['PATH']}"
        finished = subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ | {"PATH": path},
            input=given,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        )
        if finished.returncode != 0:
            raise PageError(f"This failed:\n{command[-1]}\n{given}{finished.stdout}")
        return finished.stdout

    def run_shell(self, code: str) -> str:
        for script in SETTING_UP.findall(code):
            if script.startswith("tools/") and not os.access(ROOT / script, os.X_OK):
                raise PageError(f"There is no script {script}.")
        return self.run(["bash", "-eo", "pipefail", "-c", SETTING_UP.sub("", code)])

    def run_block(self, language: str, code: str, prose: str) -> str:
        if language == "sh":
            return self.run_shell(code)
        if language == "python":
            return self.run([sys.executable, "-c", code])
        if language != "json":
            raise PageError(f"Nothing runs a block of {language or 'no language'}.")
        paragraph = prose.rstrip().rpartition("\n\n")[2]
        names = re.findall(r"`([\w-]+\.json)`", paragraph)
        if not names:
            return self.run(["tarry", "run", "-"], code)
        (self.folder / names[-1]).write_text(code, encoding="utf-8")
        return self.run(["tarry", "check", names[-1]])

    def run_prose(self, prose: str) -> None:
        for command in COMMAND_IN_PROSE.findall(prose):
            self.run_shell(command.replace("\n", " "))


def read(page: Path, program: Path) -> Reading:
    text = page.read_text(encoding="utf-8")
    with TemporaryDirectory() as folder:
        desk = Desk(Path(folder), program)
        parts = []
        place = 0
        for block in BLOCK.finditer(text):
            prose = text[place : block.start()]
            desk.run_prose(prose)
            output = desk.run_block(block["language"], block["code"], prose)
            if block["output"] is None:
                parts += [prose, block[0]]
            else:
                parts += [text[place : block.start("output")], output.strip("\n")]
                parts += ["\n```\n"]
            place = block.end()
        desk.run_prose(text[place:])

        pictures = {}
        for name in PICTURE.findall(text):
            if not (desk.folder / name).exists():
                raise PageError(f"No command drew {name}.")
            drawn = (desk.folder / name).read_text(encoding="utf-8")
            pictures[page.parent / "figures" / name] = drawn
    return Reading("".join(parts) + text[place:], pictures)
