"""One line of the table, and the two reasons for having none."""

import math
from dataclasses import dataclass


class Absent(Exception):
    """A peer is not installed."""


class Failed(Exception):
    """A program gave no result, or not the one that the other side gave."""


def rounded(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


@dataclass
class Comparison:
    """Two amounts, and a bound on the first over the second."""

    what: str
    first: float
    second: float
    least: float = 0
    most: float = math.inf
    unit: str = "ms"

    def is_met(self) -> bool:
        return self.least <= self.first / self.second <= self.most

    def cells(self) -> list[str]:
        return [
            self.what,
            f"{rounded(self.first)} {self.unit}",
            f"{rounded(self.second)} {self.unit}",
            rounded(self.first / self.second),
            f">= {self.least:g}" if self.least else f"<= {self.most:g}",
            "met" if self.is_met() else "missed",
        ]
