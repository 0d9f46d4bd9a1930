"""State-dependent delays, against DDE-BIFTOOL in Octave. MATLAB would run it faster."""

import os
from collections.abc import Iterator
from pathlib import Path

from branch_race import Coordinates, largest_multiplier, race
from comparison import Absent, Comparison
from processes import LAUNCH_FOLDER, PEERS, execute, find_program

TARGETS = {"state_dependent_orbits": 700, "torus_curve": 1000}
USUAL_TARGET = 300

# What peers/biftool_branch.m writes for each point.
COORDINATES: dict[str, Coordinates] = {
    "state_dependent_orbits": lambda point: (
        point["parameters"]["k1"],
        point["period"],
        largest_multiplier(point),
    ),
    "steady_roots": lambda point: (point["parameters"]["k1"], point["roots"][0][0]),
    "hopf_curve": lambda point: (point["parameters"]["k1"], point["parameters"]["k2"]),
    "torus_curve": lambda point: (
        point["parameters"]["k1"],
        point["parameters"]["k2"],
        point["period"],
    ),
}


def compare(name: str) -> Iterator[Comparison]:
    folder = LAUNCH_FOLDER / os.environ.get("DDE_BIFTOOL", "")
    if not (folder / "ddebiftool").is_dir():
        raise Absent("DDE_BIFTOOL names no folder of DDE-BIFTOOL")
    command: list[str | Path] = [find_program("OCTAVE", "octave-cli"), "--norc"]
    for part in ("", "_extra_psol", "_extra_nmfm", "_utilities"):
        command += ["--path", folder / f"ddebiftool{part}"]
    execute(*command, "--path", PEERS, "--eval", f"biftool_branch('{name}')")
    seconds, *lines = Path("branch.txt").read_text().splitlines()
    theirs = [[float(word) for word in line.split()] for line in lines]
    peer = "DDE-BIFTOOL in Octave"
    target = TARGETS.get(name, USUAL_TARGET)
    yield race(name, peer, 1000 * float(seconds), theirs, COORDINATES[name], target)
