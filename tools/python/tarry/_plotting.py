"""A figure of Tarry's on matplotlib's axes. The extension decides what it shows."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from . import _native

Keys = dict[str, Any]
Runs = Sequence[tuple[str, str, str]]

# The extension measures in pixels, at 96 to the inch.
POINTS_PER_PIXEL = 0.75
GREY = "#444444"
MOST_LEGEND_ENTRIES_INSIDE = 7
TITLE_CHARACTERS_PER_PIXEL = 0.13
MATHTEXT_ESCAPES = str.maketrans(
    {sign: "\\" + sign for sign in "$%#_{} "} | {"\\": r"\backslash ", "^": r"\wedge "}
)


def _text(runs: Runs) -> str:
    parts = []
    for characters, face, level in runs:
        if (face, level) == ("words", "base"):
            parts.append(characters.replace("$", r"\$"))
            continue
        font = {"words": "mathregular", "italic": "mathit", "roman": "mathrm"}[face]
        script = {"base": "", "subscript": "{}_", "superscript": "{}^"}[level]
        parts.append(
            f"${script}{{\\{font}{{{characters.translate(MATHTEXT_ESCAPES)}}}}}$"
        )
    return "".join(parts)


def _line_style(pen: Keys) -> Keys:
    width = POINTS_PER_PIXEL * pen["width"]
    return {"color": pen["colour"], "lw": width, "ls": "--" if pen["dashed"] else "-"}


def _marker_style(glyph: Keys) -> Keys:
    corners = glyph["corners"] * [1, -1]
    outline = Path(np.vstack([corners, corners[:1]]), closed=True)
    reach = np.abs(corners).max() if len(corners) else glyph["radius"]
    return {
        "marker": outline if len(corners) and reach else "o",
        "ms": 2 * POINTS_PER_PIXEL * reach,
        "mec": glyph["outline"],
        "mfc": glyph["fill"],
        "mew": 0.8,
        "ls": "none",
    }


def _fill_style(fill: Keys) -> Keys:
    hatch = "////" if fill["hatched"] else None
    return {"facecolor": fill["colour"], "edgecolor": GREY, "lw": 0, "hatch": hatch}


def _sample(style: Keys) -> Artist:
    if style["kind"] == "fill":
        return Patch(**_fill_style(style))
    line = _line_style(style) if style["kind"] == "pen" else _marker_style(style)
    return Line2D([], [], **line)


def _draw_legend(ax: Axes, entries: Sequence[tuple[Keys, Runs]], **place: Any) -> None:
    if entries:
        samples = [_sample(style) for style, _ in entries]
        texts = [_text(runs) for _, runs in entries]
        ax.legend(samples, texts, fontsize="small", **place)


def _draw_data(ax: Axes, chart: Keys) -> None:
    for polygons, fill in chart["regions"]:
        # Smoothed edges would show as seams between neighbours.
        region = PolyCollection(polygons, antialiased=False, **_fill_style(fill))
        ax.add_collection(region)
    for points, colour in chart["clouds"]:
        size = np.clip(30 / np.sqrt(max(len(points), 1)), 1, 4.5)
        ax.plot(*points.T, "o", color=colour, ms=size, mew=0)
    for points, pen in chart["curves"]:
        ax.plot(*points.T, **_line_style(pen))
    for place, glyph in chart["markers"]:
        ax.plot(*place, **_marker_style(glyph))


def _draw_words(ax: Axes, chart: Keys) -> None:
    centred: Keys = {"ha": "center", "va": "center"}
    leader = {"arrowstyle": "-", "color": GREY, "lw": 0.5, "shrinkA": 0, "shrinkB": 4}
    for place, runs in chart["captions"]:
        ax.annotate(_text(runs), place, fontsize=9, **centred)
    for label in chart["labels"]:
        ax.annotate(
            _text(label["text"]),
            label["place"],
            tuple(POINTS_PER_PIXEL * part for part in label["offset"]),
            textcoords="offset points",
            arrowprops=leader if label["leader"] else None,
            fontsize=7.5 if label["minor"] else 9,
            **centred,
        )
    if chart["note"]:
        ax.annotate(
            _text(chart["note"]),
            (1, 0),
            (0, -42),
            xycoords="axes fraction",
            textcoords="offset points",
            ha="right",
            fontsize="x-small",
            color=GREY,
        )


def _set_axes(ax: Axes, chart: Keys) -> None:
    for name in "xy":
        if chart[name]["logarithmic"]:
            ax.set(**{f"{name}scale": "log"})
    ax.set(xlim=chart["x"]["extent"], ylim=chart["y"]["extent"])
    for axis, keys in ((ax.xaxis, chart["x"]), (ax.yaxis, chart["y"])):
        axis.set_label_text(_text(keys["name"]))
        if keys["marks"] == "none":
            axis.set_ticks([])
        elif keys["marks"] == "whole_numbers":
            axis.set_major_locator(MaxNLocator(integer=True))
    if chart["equal_aspect"]:
        ax.set_aspect("equal", adjustable="box")


def _draw_cube(ax: Axes, chart: Keys) -> None:
    """The three axes of a chart whose points have been projected into the unit square."""
    ax.set(xlim=(0, 1), ylim=(0, 1))
    ax.set_axis_off()
    near, right, left, above = chart["corners"]
    sides = (
        ("x", near, right, np.array([0.6, -0.8])),
        ("y", near, left, np.array([-0.7, -0.7])),
        ("z", left, left + above - near, np.array([-1, 0])),
    )
    for name, start, end, outwards in sides:
        low, high = chart[name]["extent"]
        ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high)
        marks = [(f"{tick:g}", (tick - low) / (high - low), 5) for tick in ticks]
        marks = [mark for mark in marks if 0 <= mark[1] <= 1]
        feet = np.array([start + part * (end - start) for _, part, _ in marks])
        ax.plot(*np.transpose([start, end]), "k-", lw=0.8, clip_on=False)
        ax.plot(*feet.T, "k.", ms=3, clip_on=False)
        for text, part, gap in [*marks, (_text(chart[name]["name"]), 0.5, 32)]:
            ax.annotate(
                text,
                start + part * (end - start),
                gap * outwards,
                textcoords="offset points",
                annotation_clip=False,
                ha="left" if outwards[0] > 0 else "right",
                va="top" if outwards[1] < 0 else "center",
            )


def _draw_colour_bar(ax: Axes, bar: Keys) -> None:
    colours = ListedColormap(bar["bands"])
    bands = ScalarMappable(Normalize(-0.5, colours.N - 0.5), colours)
    drawn = ax.figure.colorbar(bands, ax=ax, label=_text(bar["name"]))
    labels = {band: _text(runs) for band, runs in enumerate(bar["labels"]) if runs}
    drawn.set_ticks(list(labels), labels=list(labels.values()))


def _draw_chart(ax: Axes, chart: Keys) -> None:
    _draw_data(ax, chart)
    _draw_words(ax, chart)
    (_draw_cube if "z" in chart else _set_axes)(ax, chart)
    if "colour_bar" in chart:
        _draw_colour_bar(ax, chart["colour_bar"])
    crowded = len(chart["legend"]) > MOST_LEGEND_ENTRIES_INSIDE
    if crowded or chart["is_map"] or "z" in chart:
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "ncols": 2}
        _draw_legend(ax, chart["legend"], **below)
    else:
        _draw_legend(ax, chart["legend"], loc="best")


def _draw_sheet(ax: Axes, sheet: Keys) -> None:
    """Its panels lie within `ax` in rows of two, and the legend in the next free place."""
    ax.set_axis_off()
    rows = len(sheet["panels"]) // 2 + 1
    for index in range(len(sheet["panels"]) + 1):
        row, column = divmod(index, 2)
        bottom = (rows - row - 0.86) / rows
        panel = ax.inset_axes((0.08 + column / 2, bottom, 0.4, 0.74 / rows))
        if index == len(sheet["panels"]):
            panel.set_axis_off()
            _draw_legend(panel, sheet["legend"], loc="upper left")
        else:
            _draw_chart(panel, sheet["panels"][index])
            panel.set_title(_text(sheet["panels"][index]["subtitle"]), fontsize="small")


def _size_of(ax: Axes) -> tuple[float, float]:
    scale = 72 / ax.figure.dpi / POINTS_PER_PIXEL
    return scale * ax.bbox.width, scale * ax.bbox.height


def draw(drawing: _native.Drawing, ax: Axes | None) -> Axes:
    if ax is None:
        # pyplot keeps global state, which a caller with axes of its own may be avoiding.
        from matplotlib import pyplot

        size = (9, 9) if drawing.is_sheet() else None
        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    width, height = _size_of(ax)
    if drawing.is_sheet():
        contents = drawing.contents(0.4 * width, 0.37 * height)
        _draw_sheet(ax, contents)
    else:
        contents = drawing.contents(width, height)
        _draw_chart(ax, contents)
    columns = max(int(TITLE_CHARACTERS_PER_PIXEL * width), 20)
    lines = [
        textwrap.fill(_text(contents["title"]), columns),
        _text(contents["subtitle"]),
    ]
    ax.set_title("\n".join(filter(None, lines)), fontsize="medium")
    return ax
