"""Writes docs/gallery.md from page.md, and the figures that it shows.

In page.md, $name stands for a value from measures.py or convergence.py, and
gallery/PROBLEM-PLOT.svg for a figure of a bundled problem or one that is drawn here.
"""

import re
from pathlib import Path
from string import Template

from convergence import study_convergence
from line_chart import Line, line_chart
from measures import measure_all
from runs import ROOT, Run, run_bundled, run_steps

DOCS = ROOT / "docs"


def draw_segments(torus: Run) -> str:
    """The recent past of the run on the torus, at each crossing of its section."""
    lags = [i / 20 for i in range(121)]
    step = torus.spec["steps"][0]
    record = [f"u(t - {lag})" for lag in lags]
    section = step["section"] | {"record": record, "after": step["time"][1] - 250}
    (result,) = run_steps("segments", torus, [step | {"section": section}])
    lines = [
        Line([(-lag, u) for lag, u in zip(lags, segment)])
        for segment in zip(*result["section"]["values"])
    ]
    title = "Solution segments on the section"
    return line_chart(title, "theta", "u(t + theta)", lines, logarithmic=False)


def list_problems(runs: dict[str, Run]) -> str:
    return "\n".join(
        f"| [`{name}`](../problems/bundled/{name}.json) | {run.spec['title']} |"
        for name, run in runs.items()
    )


def main() -> None:
    runs = run_bundled()
    figures, slopes = study_convergence(runs)
    figures["torus-segments"] = draw_segments(runs["torus"])
    for name, run in runs.items():
        for file in run.folder.glob("*.svg"):
            figures[f"{name}-{file.stem}"] = file.read_text(encoding="utf-8")

    template = Path(__file__).with_name("page.md").read_text(encoding="utf-8")
    values = measure_all(runs) | slopes | {"problems": list_problems(runs)}
    page = Template(template).substitute(values)
    shown = {name: figures[name] for name in re.findall(r"gallery/([\w-]+)\.svg", page)}

    folder = DOCS / "gallery"
    folder.mkdir(exist_ok=True)
    for file in folder.glob("*.svg"):
        file.unlink()
    for name, figure in shown.items():
        (folder / f"{name}.svg").write_text(figure, encoding="utf-8")
    (DOCS / "gallery.md").write_text(page, encoding="utf-8")
    print(f"Wrote {DOCS / 'gallery.md'} and {len(shown)} figures")


if __name__ == "__main__":
    main()
