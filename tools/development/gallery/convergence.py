"""The errors of the fixed-step methods on the two test problems."""

import math
import random
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from line_chart import Line, Point, line_chart
from runs import Json, Run, run_steps

ORDERS = (1, 2, 3, 4)
# The numbers of whole steps before the breaking point.
COUNTS = (4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
# The error is the largest at this many times, a prime so that they miss the mesh.
SAMPLES = 3989
# Errors below this are mostly rounding, and are left out of the fitted slopes.
ROUNDING = 1e-13
# The solution of W exp(W) = 1.
LAMBERT = 0.5671432904097838


@dataclass(frozen=True)
class Problem:
    name: str
    breaking_point: float
    before: Callable[[float], float]
    after: Callable[[float], float]

    def solution(self, t: float) -> float:
        return self.before(t) if t <= self.breaking_point else self.after(t)


FIRST = Problem(
    "breaking_point",
    2,
    math.sqrt,
    lambda t: t / 4 + 1 / 2 + (1 - 1 / math.sqrt(2)) * math.sqrt(t),
)
SECOND = Problem(
    "history_jump",
    LAMBERT,
    lambda t: math.exp(-t),
    lambda t: (1 + math.exp(LAMBERT)) * math.exp(-t) - 1,
)


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    problem: Problem
    # How far into its step the breaking point lies; None for a random fraction.
    fraction: float | None
    tracked: bool


STUDIES = (
    Study("middle", "First problem, untracked, in mid-step", FIRST, 0.5, False),
    Study("random", "First problem, untracked, anywhere in a step", FIRST, None, False),
    Study("mesh", "First problem, untracked, on the mesh", FIRST, 0, False),
    Study("jump_mesh", "Second problem, untracked, on the mesh", SECOND, 0, False),
    Study("tracked", "First problem, tracked", FIRST, 0.5, True),
    Study("jump_tracked", "Second problem, tracked", SECOND, 0.5, True),
)

# For each order of method, the error against the step size.
Errors = dict[int, list[Point]]


# The paper's three approximations of a breaking point, by the order of each.
APPROXIMATIONS = {2: "line", 3: "parabola", 4: "secant"}
# In mid-step the parabola would be exact at the point itself, and gain an order.
APPROXIMATED = Study("approximated", "First problem, fcrk4", FIRST, 0.3, True)


def variants(study: Study) -> dict[int, Json]:
    """The keys that set each line of a figure apart, by an order."""
    if study is APPROXIMATED:
        pairs = APPROXIMATIONS.items()
        return {q: {"method": "fcrk4", "breaking_points": how} for q, how in pairs}
    return {p: {"method": f"fcrk{p}", "breaking_points": study.tracked} for p in ORDERS}


def simulate(study: Study, bundled: Run) -> dict[tuple[int, float], Json]:
    """The result for each variant and step size."""
    template = bundled.spec["steps"][0]
    start, end = template["time"]
    draw = random.Random(1).random
    sizes = [
        (study.problem.breaking_point - start)
        / (count + (draw() if study.fraction is None else study.fraction))
        for count in COUNTS
    ]
    keys = variants(study)
    cases = [(order, size) for order in keys for size in sizes]
    common = template | {"every": (end - start) / SAMPLES}
    steps = [common | keys[order] | {"step": h} for order, h in cases]
    return dict(zip(cases, run_steps(f"convergence-{study.name}", bundled, steps)))


def measure(study: Study, bundled: Run) -> tuple[Errors, Errors]:
    """The errors of the solution, and of the breaking point where it was located."""
    solution: Errors = {}
    location: Errors = {}
    for (order, size), result in simulate(study, bundled).items():
        pairs = zip(result["t"], result["values"]["u"])
        error = max(abs(u - study.problem.solution(t)) for t, u in pairs)
        solution.setdefault(order, []).append((size, error))
        exact = study.problem.breaking_point
        misses = [abs(point["t"] - exact) for point in result["breaking_points"]]
        if misses and min(misses) > 0:
            location.setdefault(order, []).append((size, min(misses)))
    return solution, location


def slope(points: Sequence[Point]) -> float:
    logs = [(math.log(h), math.log(error)) for h, error in points if error > ROUNDING]
    return statistics.linear_regression(*zip(*logs)).slope


def draw_errors(study: Study, y_title: str, errors: Errors) -> str:
    names = APPROXIMATIONS if study is APPROXIMATED else {p: f"fcrk{p}" for p in ORDERS}
    lines = [
        Line(points, order - 1, f"{names[order]}, slope {slope(points):.1f}")
        for order, points in errors.items()
    ]
    return line_chart(study.title, "h", y_title, lines, logarithmic=True)


def study_convergence(runs: dict[str, Run]) -> tuple[dict[str, str], dict[str, str]]:
    """The figures, and the slopes in each as text, by name."""
    figures, slopes = {}, {}
    for study in (*STUDIES, APPROXIMATED):
        solution, location = measure(study, runs[study.problem.name])
        panels = [(study.name, "largest error of the solution", solution)]
        if study.tracked:
            panels += [(f"{study.name}_point", "error of the breaking point", location)]
        for name, y_title, errors in panels:
            figures[f"convergence-{name}"] = draw_errors(study, y_title, errors)
            fitted = (f"{slope(points):.1f}" for points in errors.values())
            slopes[f"slopes_{name}"] = ", ".join(fitted)
    return figures, slopes
