"""How Tarry's cost grows with the problem, and falls with a second thread."""

from collections.abc import Iterator
from itertools import pairwise

import workloads
from comparison import Comparison, Failed
from processes import repeated
from timed_run import TimedRun, run_once, typical_run
from workloads import AGAINST_PEERS, ON_TWO_THREADS, ORBITS, changed

# The most that ten times the work may cost, and ten times the equations.
TENFOLD_WORK = 13
TENFOLD_SYSTEM = 20


def orbits_on(kind: str, intervals: int) -> TimedRun:
    return typical_run(changed(ORBITS[kind], mesh=workloads.mesh(intervals, 4)))


def memory(what: str, large: TimedRun, small: TimedRun) -> Comparison:
    peaks = large.process.megabytes, small.process.megabytes
    return Comparison(f"memory: {what}", *peaks, most=TENFOLD_WORK, unit="MB")


def growth(what: str, large: TimedRun, small: TimedRun) -> Iterator[Comparison]:
    yield Comparison(what, large.milliseconds, small.milliseconds, most=TENFOLD_WORK)
    yield memory(what, large, small)


def threshold_orbits() -> Iterator[Comparison]:
    for intervals in (40, 400):
        yield Comparison(
            f"a point on {intervals} intervals: threshold / constant",
            orbits_on("threshold", intervals).per_point(),
            orbits_on("constant", intervals).per_point(),
            most=3,
        )


def forced_orbits() -> Iterator[Comparison]:
    forced, autonomous = map(typical_run, workloads.forced_and_autonomous())
    times = forced.per_point(), autonomous.per_point()
    yield Comparison("a point on 40 intervals: forced / autonomous", *times, most=1)
    chart = typical_run(workloads.milling_chart(100))
    times = chart.milliseconds, 10_000 * forced.per_point()
    yield Comparison("a milling chart / 10,000 forced orbits", *times, most=2)


def mesh(kind: str) -> Iterator[Comparison]:
    runs = ((intervals, orbits_on(kind, intervals)) for intervals in (40, 400, 4000))
    for (few, coarse), (many, fine) in pairwise(runs):
        what = f"{many} intervals / {few}"
        times = fine.per_point(), coarse.per_point()
        yield Comparison(f"a point: {what}", *times, most=TENFOLD_WORK)
        yield memory(what, fine, coarse)


def branch_length() -> Iterator[Comparison]:
    short, long = (
        typical_run(changed(ORBITS["constant"], max_step=0.0005, max_points=points))
        for points in (200, 2000)
    )
    yield from growth(f"{len(long.points)} orbits / {len(short.points)}", long, short)


def run_length() -> Iterator[Comparison]:
    for kind, model, history, parameters in (
        ("constant", workloads.MACKEY_GLASS, {"x": 0.5}, {"tau": 1}),
        ("threshold", workloads.THRESHOLD, {"u": 1}, {"gamma": 2}),
    ):
        steps = (workloads.simulation(history, end) for end in (20_000, 200_000))
        short, long = (
            typical_run(workloads.spec(model, step, **parameters)) for step in steps
        )
        yield from growth(f"{kind} delay to 200,000 / 20,000", long, short)


def diffusion_run() -> Iterator[Comparison]:
    small, large = (typical_run(workloads.hutchinson(cells)) for cells in (200, 2000))
    times = large.milliseconds, small.milliseconds
    yield Comparison("a stiff run on 2,000 cells / 200", *times, most=15)


def diffusion_branch() -> Iterator[Comparison]:
    small, large = (typical_run(workloads.diffusion_branch(size)) for size in (50, 500))
    times = large.milliseconds, small.milliseconds
    yield Comparison("a steady branch on 500 cells / 50", *times, most=TENFOLD_WORK)


def within_gigabyte(run: TimedRun) -> Comparison:
    peak = run.process.megabytes
    return Comparison("memory: 1,000 equations / 1 GB", peak, 1024, most=1, unit="MB")


def diffusion_curve() -> Iterator[Comparison]:
    small, large = (
        typical_run(workloads.diffusion_curve(size)) for size in (100, 1000)
    )
    times = large.milliseconds, small.milliseconds
    yield Comparison("a Hopf curve on 1,000 cells / 100", *times, most=TENFOLD_SYSTEM)
    yield within_gigabyte(large)


def ring_roots() -> Iterator[Comparison]:
    small, large = (typical_run(workloads.ring_roots(size)) for size in (100, 1000))
    times = large.milliseconds, small.milliseconds
    yield Comparison("1,000 equations / 100", *times, most=TENFOLD_SYSTEM)
    yield within_gigabyte(large)


def ring_orbit() -> Iterator[Comparison]:
    small, large = (typical_run(workloads.ring_orbit(size)) for size in (10, 100))
    times = large.milliseconds, small.milliseconds
    yield Comparison("100 equations / 10", *times, most=TENFOLD_SYSTEM)


def two_threads(name: str) -> Iterator[Comparison]:
    spec = ON_TWO_THREADS[name]
    pairs = repeated(lambda: (run_once(spec, 1), run_once(spec, 2)))
    if any(one.step != two.step for one, two in pairs):
        raise Failed("two threads give other results than one")
    yield Comparison(
        "elapsed, with the same results: one thread / two",
        min(one.elapsed for one, _ in pairs),
        min(two.elapsed for _, two in pairs),
        least=1.8,
    )


def whole_process() -> Iterator[Comparison]:
    """Start-up, computing, writing and the usual figures."""
    spec = dict(AGAINST_PEERS["orbits_40"])
    del spec["plots"]
    run = typical_run(spec)
    whole, computing = run.process.milliseconds, run.on_processor(run.all_elapsed)
    what = "orbits_40, drawn / twice its computing + 30 ms"
    yield Comparison(what, whole, 2 * computing + 30, most=1)
