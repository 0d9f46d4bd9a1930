"""Finds programs, runs them in the current folder, and measures what they use."""

import os
import resource
import shutil
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from comparison import Absent, Failed

PEERS = Path(__file__).resolve().parent / "peers"
# Rows run in scratch folders, but the variables may hold relative paths.
LAUNCH_FOLDER = Path.cwd()
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
MOST_PROCESSOR_SECONDS = 900
MOST_REPEATS = 9
SECONDS_OF_REPEATS = 3

Result = TypeVar("Result")


@dataclass
class Usage:
    output: str
    milliseconds: float  # of the processor
    elapsed: float  # milliseconds on the clock
    megabytes: float


def find_program(variable: str, default: str = "") -> str:
    name = os.environ.get(variable, default)
    found = shutil.which(LAUNCH_FOLDER / name if os.sep in name else name)
    if not found:
        raise Absent(f"{variable} names no program")
    return str(found)


def limit_processor_time() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_PROCESSOR_SECONDS,) * 2)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def execute(*command: str | Path) -> Usage:
    before, begun = children_seconds(), time.monotonic()
    # A direct child would count this interpreter's memory as its own peak.
    process = subprocess.run(
        ["time", "--format=%M", "--output=usage", *command],
        env=os.environ | ONE_THREAD,
        preexec_fn=limit_processor_time,
        capture_output=True,
        text=True,
        check=False,
    )
    seconds, elapsed = children_seconds() - before, time.monotonic() - begun
    *ending, kibibytes = Path("usage").read_text().splitlines()
    if process.returncode != 0:
        reason = " ".join(process.stderr.strip().splitlines()[-3:] + ending)
        raise Failed(f"{Path(command[0]).name} after {seconds:.0f} s: {reason}")
    return Usage(process.stdout, 1000 * seconds, 1000 * elapsed, int(kibibytes) / 1024)


def repeated(measure: Callable[[], Result]) -> list[Result]:
    """Several measurements if they are quick, and one if not."""
    deadline = time.monotonic() + SECONDS_OF_REPEATS
    results = [measure()]
    while len(results) < MOST_REPEATS and time.monotonic() < deadline:
        results.append(measure())
    return results
