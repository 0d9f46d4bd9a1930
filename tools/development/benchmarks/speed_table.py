"""Prints Tarry's speed against its peers and against itself, as ratios within one run.

These variables name the programs. A row whose peer is absent says so.

  TARRY           the program (default: build/tarry)
  EARLIER_TARRY   an earlier build of it, for whole diagrams
  KNUT            Knut's knut-cli
  DDE_BIFTOOL     the folder of DDE-BIFTOOL, which holds ddebiftool/
  OCTAVE          the Octave that runs it (default: octave-cli)
  RSCRIPT         an Rscript that has deSolve and can compile C (default: Rscript)
  JITCDDE_PYTHON  a Python that has jitcdde and can compile C
  RADAR5          a library of RADAR5 2.1, such as libradar5.a
  FC              the compiler that links it to a driver in C (default: gfortran)

The exit status is 1 if a row fails or misses its target.
"""

import argparse
import contextlib
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial

import against_biftool
import against_itself
import against_knut
import against_radar5
import against_solvers
import diagrams
from comparison import Absent, Comparison, Failed

Row = Callable[[], Iterator[Comparison]]


def rows_of(
    measure: Callable[[str], Iterator[Comparison]], *names: str
) -> dict[str, Row]:
    return {name: partial(measure, name) for name in names}


ROWS: dict[str, Row] = {
    **rows_of(against_knut.compare, *against_knut.COORDINATES),
    **rows_of(against_biftool.compare, *against_biftool.COORDINATES),
    **rows_of(against_solvers.against_desolve, *against_solvers.EXACT),
    "jitcdde_constant": partial(against_solvers.against_jitcdde, "simulate_constant"),
    "jitcdde_state_dependent": partial(
        against_solvers.against_jitcdde, "simulate_state_dependent"
    ),
    **rows_of(against_radar5.compare, *against_radar5.UNCHECKED),
    **rows_of(diagrams.against_earlier, *diagrams.DIAGRAMS),
    "diffusion_run": against_itself.diffusion_run,
    "diffusion_branch": against_itself.diffusion_branch,
    "diffusion_curve": against_itself.diffusion_curve,
    "threshold_orbits": against_itself.threshold_orbits,
    "forced_orbits": against_itself.forced_orbits,
    "mesh_constant": partial(against_itself.mesh, "constant"),
    "mesh_state_dependent": partial(against_itself.mesh, "state_dependent"),
    "mesh_threshold": partial(against_itself.mesh, "threshold"),
    "branch_length": against_itself.branch_length,
    "run_length": against_itself.run_length,
    "ring_roots": against_itself.ring_roots,
    "ring_orbit": against_itself.ring_orbit,
    **rows_of(against_itself.two_threads, "threads_sweep", "threads_branches"),
    "whole_process": against_itself.whole_process,
}


def print_line(*cells: str) -> None:
    widths = (24, 50, 10, 10, 7, 7, 6)
    padded = (cell.ljust(width) for cell, width in zip(cells, widths, strict=True))
    print("|", " | ".join(padded), "|", flush=True)


def print_row(name: str) -> bool:
    """False if the row fails or misses its target."""
    all_met = True
    try:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            for comparison in ROWS[name]():
                print_line(name, *comparison.cells())
                all_met &= comparison.is_met()
    except Absent as absent:
        print_line(name, str(absent), "", "", "", "", "absent")
    except Failed as failure:
        print_line(name, str(failure), "", "", "", "", "failed")
        return False
    return all_met


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/benchmark",
        description=__doc__,
        epilog="rows:\n  " + "\n  ".join(ROWS),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help="default: all")
    names = parser.parse_args().rows or list(ROWS)
    for name in names:
        if name not in ROWS:
            parser.error(f'there is no row "{name}"; --help lists them')
    print_line("row", "first / second", "first", "second", "ratio", "target", "")
    print_line(*["---"] * 7)
    outcomes = [print_row(name) for name in names]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
