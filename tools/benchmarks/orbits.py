#!/usr/bin/env python3
"""Prints the computing time of one orbit with its multipliers, as the mesh grows."""

import json
import subprocess
import tempfile
from pathlib import Path

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "tarry"
REPEATS = 3
INTERVALS = (40, 400, 4000)
# Each bundled problem, with the range over which its orbits are followed.
PROBLEMS = {
    "mackey_glass": {"tau": [0.1, 2]},
    "two_delays": {"kappa1": [0, 6]},
    "threshold": {"gamma": [0.5, 2]},
}


def tarry(*arguments: str, given: str = "") -> str:
    command = [str(PROGRAM), *arguments]
    return subprocess.check_output(command, input=given, text=True)


def milliseconds_per_orbit(problem: str, intervals: int) -> float:
    spec = json.loads(tarry("examples", problem))
    steady = spec["steps"][0]
    orbits = {
        "name": "orbits",
        "do": "periodic",
        "from": steady["name"] + ".hopf.1",
        "vary": PROBLEMS[problem],
        "mesh": {"intervals": intervals, "degree": 4},
    }
    spec.update(steps=[steady, orbits], plots=[])
    with tempfile.TemporaryDirectory() as folder:
        tarry("run", "-", "--quiet", "-o", folder, given=json.dumps(spec))
        results = json.loads(Path(folder, "results.json").read_text())
    step = results["steps"]["orbits"]
    seconds: float = step["statistics"]["seconds"]
    return 1000 * seconds / len(step["branches"][0]["points"])


def main() -> None:
    print(f"{'ms per orbit':14}" + "".join(f"{size:10}" for size in INTERVALS))
    for problem in PROBLEMS:
        print(f"{problem:14}", end="")
        for size in INTERVALS:
            runs = [milliseconds_per_orbit(problem, size) for _ in range(REPEATS)]
            print(f"{min(runs):10.2f}", end="", flush=True)
        print()


if __name__ == "__main__":
    main()
