"""Stiff simulation at no larger error, against RADAR5 with exact Jacobians."""

import os
import statistics
from collections.abc import Iterator, Sequence

from against_solvers import TOLERANCES
from comparison import Absent, Comparison, Failed
from processes import LAUNCH_FOLDER, PEERS, execute, find_program, repeated
from timed_run import run_once, typical_run
from workloads import STIFF, changed

PEER_TOLERANCE = 1e-8
TIGHTEST = 1e-13
# The two programs must agree this well at their tightest tolerance.
AGREEMENT = 1e-7
# Hepatitis ends with V, C and M near or below RADAR5's absolute tolerance.
UNCHECKED = {"oregonator": (), "hepatitis": (0, 1, 3)}


def run_peer(name: str, tolerance: float) -> list[float]:
    """Its seconds, and then its last state."""
    output = execute("./radar5_run", name, str(tolerance)).output
    return [float(word) for word in output.splitlines()[-1].split()]


def last_state(name: str, tolerance: float) -> list[float]:
    values = run_once(changed(STIFF[name], tolerance=tolerance)).step["values"]
    return [column[-1] for column in values.values()]


def compare(name: str) -> Iterator[Comparison]:
    library = LAUNCH_FOLDER / os.environ.get("RADAR5", "")
    if not library.is_file():
        raise Absent("RADAR5 names no library")
    compiler = find_program("FC", "gfortran")
    execute(compiler, "-O2", PEERS / "radar5_run.c", library, "-o", "radar5_run")
    exact = last_state(name, TIGHTEST)

    def error_of(state: Sequence[float]) -> float:
        checked = (k for k in range(len(exact)) if k not in UNCHECKED[name])
        return max(abs(state[k] / exact[k] - 1) for k in checked)

    if not error_of(run_peer(name, TIGHTEST)[1:]) < AGREEMENT:
        raise Failed("RADAR5 and Tarry disagree at their tightest tolerance")
    runs = repeated(lambda: run_peer(name, PEER_TOLERANCE))
    theirs = 1000 * statistics.median(run[0] for run in runs)
    their_error = error_of(runs[0][1:])
    for tolerance in TOLERANCES:
        error = error_of(last_state(name, tolerance))
        if error <= their_error:
            what = f"RADAR5 (error {their_error:.0e}) / Tarry ({error:.0e})"
            ours = typical_run(changed(STIFF[name], tolerance=tolerance)).milliseconds
            yield Comparison(what, theirs, ours, least=1)
            return
    raise Failed(f"no tolerance gives the error of RADAR5, {their_error:.0e}")
