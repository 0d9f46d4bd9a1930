"""Hands a line chart to Tarry's renderer, through the program of line_chart.cpp."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from runs import ROOT

RENDERER = ROOT / "build" / "tools" / "development" / "gallery" / "line_chart"

Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    colour: int = 0
    """Its place in Tarry's palette."""
    label: str = ""


def line_chart(
    title: str, x: str, y: str, lines: Sequence[Line], *, logarithmic: bool
) -> str:
    """The chart as SVG. `x` and `y` name the axes."""
    chart = {"title": title, "x": x, "y": y, "logarithmic": logarithmic}
    text = json.dumps(chart | {"lines": [asdict(line) for line in lines]})
    return subprocess.check_output([RENDERER], input=text, encoding="utf-8")
