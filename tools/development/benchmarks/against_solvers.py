"""Simulation at no larger error, against solvers whose right-hand side is compiled."""

import shutil
import sys
from collections.abc import Iterator

from comparison import Absent, Comparison, Failed
from processes import PEERS, execute, find_program
from timed_run import run_once, typical_run
from workloads import AGAINST_PEERS, changed

# The value at the end, on which tight runs of Tarry and of deSolve agree.
EXACT = {
    "simulate_constant": 1.16030858016872,
    "simulate_state_dependent": -0.181793967611168,
}
TOLERANCES = [10.0**-digits for digits in range(6, 14)]


def race(name: str, peer: str, output: str, target: float) -> Comparison:
    """The peer's output ends with its seconds and its last value."""
    seconds, value = map(float, output.split()[-2:])
    their_error = abs(value - EXACT[name])
    if not their_error < TOLERANCES[0]:
        raise Failed(f"{peer} ends at {value}, and not at {EXACT[name]}")
    for tolerance in TOLERANCES:
        spec = changed(AGAINST_PEERS[name], tolerance=tolerance)
        (values,) = run_once(spec).step["values"].values()
        error = abs(values[-1] - EXACT[name])
        if error <= their_error:
            what = f"{peer} (error {their_error:.0e}) / Tarry ({error:.0e})"
            ours = typical_run(spec).milliseconds
            return Comparison(what, 1000 * seconds, ours, least=target)
    raise Failed(f"no tolerance gives the error of {peer}, {their_error:.0e}")


def arguments(name: str) -> list[str]:
    """The model's name, its constant history and the end of the run."""
    (step,) = AGAINST_PEERS[name]["steps"]
    (history,) = step["history"].values()
    return [name, str(history), str(step["time"][1])]


def require(library: str, *probe: str) -> None:
    try:
        execute(*probe)
    except Failed as failure:
        raise Absent(f"{probe[0]} has no {library}") from failure


def against_desolve(name: str) -> Iterator[Comparison]:
    rscript = find_program("RSCRIPT", "Rscript")
    require("deSolve", rscript, "-e", "library(deSolve)")
    shutil.copy(PEERS / "desolve_models.c", ".")
    usage = execute(rscript, PEERS / "desolve_run.R", *arguments(name))
    yield race(name, "deSolve", usage.output, 4)


def against_jitcdde(name: str) -> Iterator[Comparison]:
    python = find_program("JITCDDE_PYTHON", sys.executable)
    require("jitcdde", python, "-c", "import jitcdde")
    usage = execute(python, PEERS / "jitcdde_run.py", *arguments(name))
    yield race(name, "JiTCDDE", usage.output, 1)
