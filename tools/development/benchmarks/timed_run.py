"""Runs a spec in Tarry, and times its last step."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from comparison import Absent, Failed
from processes import Usage, execute, find_program, repeated
from workloads import Json

BUILT_PROGRAM = Path(__file__).resolve().parents[3] / "build" / "tarry"


@dataclass
class TimedRun:
    step: Json  # the last step's results, without its statistics
    elapsed: float  # the milliseconds in which it was computed
    all_elapsed: float  # the same for all steps
    process: Usage

    def on_processor(self, elapsed: float) -> float:
        """Tarry reports time on the clock, of which a busy machine gives it a share."""
        return elapsed * min(self.process.milliseconds / self.process.elapsed, 1)

    @property
    def milliseconds(self) -> float:
        return self.on_processor(self.elapsed)

    @property
    def points(self) -> list[Json]:
        return [point for branch in self.step["branches"] for point in branch["points"]]

    def per_point(self) -> float:
        return self.milliseconds / len(self.points)


def run_once(spec: Json, threads: int = 1, program: str = "") -> TimedRun:
    try:
        program = program or find_program("TARRY", str(BUILT_PROGRAM))
    except Absent as absent:
        raise Failed(f"{absent}; tools/setup builds one") from absent
    Path("spec.json").write_text(json.dumps(spec))
    # Steps that are found there would be reused.
    shutil.rmtree("out", ignore_errors=True)
    usage = execute(program, "run", "spec.json", "-o", "out", "--threads", str(threads))
    steps = json.loads(Path("out/results.json").read_text())["steps"]
    elapsed = {name: 1000 * steps[name].pop("statistics")["seconds"] for name in steps}
    for cell in (cell for step in steps.values() for cell in step.get("runs", [])):
        del cell["statistics"]["seconds"]
    last = spec["steps"][-1]["name"]
    return TimedRun(steps[last], elapsed[last], sum(elapsed.values()), usage)


def typical_run(spec: Json) -> TimedRun:
    """The median, since the share of the processor errs both ways within a run."""
    runs = sorted(repeated(lambda: run_once(spec)), key=lambda run: run.milliseconds)
    return runs[len(runs) // 2]
