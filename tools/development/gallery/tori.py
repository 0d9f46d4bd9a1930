"""Checks an unstable torus of two_delays_tori, with nothing of Tarry's but its series."""

import cmath
import json
import math
from dataclasses import dataclass

from runs import Json, Run

# Primes, so that no point is on the grid that the torus was solved on.
GRID = (101, 103)
# A run has left the torus once it is this part of the range away.
LEFT = 0.01


@dataclass(frozen=True)
class Series:
    """The first variable of a torus: each mode's numbers, frequency and coefficient."""

    terms: list[tuple[int, int, float, complex]]

    def at(self, a: float, b: float, time: float = 0, order: int = 0) -> float:
        """A derivative at `time`, on the solution with the angles a and b at 0."""
        return sum(
            (c * (1j * w) ** order * cmath.exp(1j * (k1 * a + k2 * b + w * time))).real
            for k1, k2, w, c in self.terms
        )


def series_of(run: Run, step: str, torus: Json) -> Series:
    file = run.folder / run.steps[step]["profiles"]
    saved = json.loads(file.read_text(encoding="utf-8"))["profiles"][torus["profile"]]
    w1, w2 = torus["frequencies"]
    parts = saved["coefficients"][0]
    return Series(
        [
            (k1, k2, k1 * w1 + k2 * w2, complex(real, imaginary))
            for (k1, k2), real, imaginary in zip(
                saved["modes"], parts[::2], parts[1::2]
            )
        ]
    )


def defect(series: Series, p: dict[str, float], a: float, b: float) -> float:
    u = series.at(a, b)
    first = series.at(a, b, -p["a1"] - p["c1"] * u)
    second = series.at(a, b, -p["a2"] - p["c2"] * u)
    rate = -p["gamma"] * u - p["kappa1"] * first - p["kappa2"] * second
    return abs(series.at(a, b, order=1) - rate)


def unstable_torus(run: Run) -> dict[str, str]:
    (torus,) = run.special("second", "mark")
    series = series_of(run, "second", torus)
    size = torus["max"]["u"] - torus["min"]["u"]
    largest = max(
        defect(
            series, torus["parameters"], math.tau * i / GRID[0], math.tau * j / GRID[1]
        )
        for i in range(GRID[0])
        for j in range(GRID[1])
    )
    simulated = run.steps["on it"]
    distances = [
        (time, abs(u - series.at(0, 0, time)) / size)
        for time, u in zip(simulated["t"], simulated["values"]["u"])
    ]

    def reaches(distance: float) -> float:
        return float(next(time for time, each in distances if each > distance))

    exponent = torus["exponents"][0]
    return {
        "unstable_modes": str(len(series.terms)),
        "unstable_error": f"{torus['error']:.0e}",
        "unstable_defect": f"{largest / size:.0e}",
        "unstable_exponent": f"{exponent:.4f}",
        "unstable_allowed": f"{math.log(LEFT / torus['error']) / exponent:.0f}",
        "unstable_stays": f"{reaches(LEFT):.0f}",
        "unstable_growth": f"{math.log(1000) / (reaches(LEFT) - reaches(LEFT / 1000)):.3f}",
    }
