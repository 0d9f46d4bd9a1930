"""Line charts as SVG, in the look of Tarry's own figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")
WIDTH, HEIGHT = 510, 340
MARGIN = 0.04
TICK = 4.5
SANS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
SERIF = "'Times New Roman', Times, 'Liberation Serif', serif"

Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    """One with a label has markers and is in the legend; others are hairlines."""

    points: Sequence[Point]
    colour: str
    label: str = ""


class Axis:
    def __init__(self, values: Sequence[float], logarithmic: bool) -> None:
        self.logarithmic = logarithmic
        low, high = self.scaled(min(values)), self.scaled(max(values))
        self.low = low - MARGIN * (high - low)
        self.high = high + MARGIN * (high - low)

    def scaled(self, value: float) -> float:
        return math.log10(value) if self.logarithmic else value

    def fraction(self, value: float) -> float:
        return (self.scaled(value) - self.low) / (self.high - self.low)

    def ticks(self) -> list[tuple[float, str]]:
        """Each tick's value and label."""
        least = max((self.high - self.low) / 8, 1 if self.logarithmic else 0)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(k * power for k in (1, 2, 5, 10) if k * power >= least)
        first, last = math.ceil(self.low / step), math.floor(self.high / step)
        ticks = []
        for place in (i * step for i in range(first, last + 1)):
            label = f"{place:g}".replace("-", "−")
            if self.logarithmic:
                raised = f'10<tspan dy="-5" font-size="10">{label}</tspan>'
                ticks.append((10**place, raised))
            else:
                ticks.append((place, label))
        return ticks


def italic(name: str) -> str:
    """A mathematical name, for the title of an axis."""
    style = f'font-family="{SERIF}" font-style="italic" font-size="18"'
    return f"<tspan {style}>{escape(name)}</tspan>"


def text(at: Point, markup: str, size: int, anchor: str = "start") -> str:
    place = f'x="{at[0]:.1f}" y="{at[1]:.1f}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}">{markup}</text>'


def polyline(points: Sequence[Point], colour: str, width: float) -> str:
    pairs = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    style = f'fill="none" stroke="{colour}" stroke-width="{width}"'
    return f'<polyline {style} points="{pairs}"/>'


def box(corner: Point, width: float, height: float, stroke: str) -> str:
    place = f'x="{corner[0]}" y="{corner[1]}" width="{width}" height="{height}"'
    return f'<rect {place} fill="#ffffff" stroke="{stroke}" stroke-width="0.8"/>'


def draw_line(line: Line, places: Sequence[Point]) -> list[str]:
    if not line.label:
        return [polyline(places, line.colour, 0.5)]
    return [polyline(places, line.colour, 1.8)] + [
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="2.8" fill="{line.colour}"/>'
        for x, y in places
    ]


def draw_ticks(across: Axis, up: Axis) -> list[str]:
    parts = []
    for value, label in across.ticks():
        x = WIDTH * across.fraction(value)
        parts.append(polyline([(x, HEIGHT), (x, HEIGHT + TICK)], "#000000", 0.8))
        parts.append(text((x, HEIGHT + 21), label, 13, "middle"))
    for value, label in up.ticks():
        y = HEIGHT * (1 - up.fraction(value))
        parts.append(polyline([(0, y), (-TICK, y)], "#000000", 0.8))
        parts.append(text((-8, y + 4.5), label, 13, "end"))
    return parts


def draw_legend(lines: Sequence[Line]) -> list[str]:
    """One row, below the axes."""
    top, column = HEIGHT + 56, WIDTH / len(PALETTE)
    left = (WIDTH - column * len(lines)) / 2
    parts = [box((left, top), column * len(lines), 24, "#cccccc")]
    for i, line in enumerate(lines):
        x = left + i * column
        parts.append(
            polyline([(x + 7, top + 12), (x + 21, top + 12)], line.colour, 1.8)
        )
        parts.append(text((x + 26, top + 16), escape(line.label), 12))
    return parts


def chart(
    title: str, x_title: str, y_title: str, lines: Sequence[Line], *, logarithmic: bool
) -> str:
    """The titles of the axes are SVG markup."""
    across = Axis([x for line in lines for x, _ in line.points], logarithmic)
    up = Axis([y for line in lines for _, y in line.points], logarithmic)
    labelled = [line for line in lines if line.label]
    width, height = WIDTH + 95, HEIGHT + (130 if labelled else 96)
    size = f'width="{width}" height="{height}" viewBox="-73 -38 {width} {height}"'
    style = f'font-family="{SANS}" stroke-linejoin="round"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>',
        f"<title>{escape(title)}</title>",
        box((-73, -38), width, height, "none"),
        box((0, 0), WIDTH, HEIGHT, "#000000"),
        text((0, -13), escape(title), 15),
        text((WIDTH / 2, HEIGHT + 43), x_title, 15, "middle"),
        '<g transform="rotate(-90)">',
        text((-HEIGHT / 2, -52), y_title, 15, "middle"),
        "</g>",
        *draw_ticks(across, up),
    ]
    for line in lines:
        places = [
            (WIDTH * across.fraction(x), HEIGHT * (1 - up.fraction(y)))
            for x, y in line.points
        ]
        parts += draw_line(line, places)
    if labelled:
        parts += draw_legend(labelled)
    return "\n".join([*parts, "</svg>\n"])
