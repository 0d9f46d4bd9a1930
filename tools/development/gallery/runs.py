"""Runs Tarry, and reads what it saved."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
PROGRAM = ROOT / "build" / "tarry"
OUTPUT = ROOT / "build" / "gallery"

Json = dict[str, Any]


@dataclass(frozen=True)
class Run:
    folder: Path
    spec: Json
    steps: Json

    def special(self, step: str, kind: str) -> list[Json]:
        return [p for p in self.steps[step]["special"] if p["type"] == kind]

    def points(self, step: str) -> list[Json]:
        return [p for b in self.steps[step]["branches"] for p in b["points"]]


def run(name: str, spec: Json | None = None) -> Run:
    """Runs the spec, or without one the bundled problem of that name."""
    folder = OUTPUT / name
    print(f"Running {name}", flush=True)
    source = name if spec is None else "-"
    command = [str(PROGRAM), "run", source, "-q", "--threads", "1", "-o", str(folder)]
    given = "" if spec is None else json.dumps(spec)
    if subprocess.run(command, input=given, text=True, check=False).returncode != 0:
        raise SystemExit(f"{name} failed, so the gallery is left as it was.")
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    return Run(folder, results["spec"], results["steps"])


def run_bundled() -> dict[str, Run]:
    files = (ROOT / "problems" / "bundled").glob("*.json")
    return {name: run(name) for name in sorted(file.stem for file in files)}


def run_steps(name: str, problem: Run, steps: list[Json]) -> list[Json]:
    """The results of other steps, which need no names, on the model of a problem."""
    named = [step | {"name": str(i)} for i, step in enumerate(steps)]
    results = run(name, problem.spec | {"steps": named, "plots": []}).steps
    return [results[step["name"]] for step in named]
