"""Steps, branches and points. Their attributes are their keys in results.json."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from functools import cached_property, partial
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._interruption import stoppable
from ._linearisation import Linearised
from ._tables import Columns, columns_in, frame_of

if TYPE_CHECKING:
    from pandas import DataFrame

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Keys = dict[str, Any]


def _plain(value: Any) -> Any:
    """JSON has null for a number that is not finite."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return math.nan if value is None else value


def _floats(values: list[Any]) -> Floats:
    return np.array(values, dtype=np.float64)


def _complexes(pairs: list[Any]) -> Complexes:
    return _floats(pairs).reshape(-1).view(np.complex128)


def _arrays(lists: Keys) -> dict[str, Floats]:
    return {name: _floats(values) for name, values in lists.items()}


def _coefficient(value: Any) -> Any:
    if not isinstance(value, list):
        return _plain(value)
    return _floats(value) if isinstance(value[0], list) else complex(*_floats(value))


CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    "exponent_errors": _floats,
    "exponents": _floats,
    "frequencies": _floats,
    "grid": _arrays,
    "lyapunov": _floats,
    "multiplier_errors": _floats,
    "multipliers": _complexes,
    "normal_form": lambda form: {key: _coefficient(form[key]) for key in form},
    "root_errors": _floats,
    "roots": _complexes,
    "section": _arrays,
    "t": _floats,
    "tangent": _floats,
    "values": _arrays,
}
# These point into the files of a folder.
HIDDEN_KEYS = {"dense", "profile", "profiles", "table"}


def unknown(what: str, name: str, known: list[str]) -> KeyError:
    hint = _native.suggestion(name, known) if isinstance(name, str) else ""
    return KeyError(f'there is no {what} "{name}".{hint}')


class Record:
    _keys: Keys

    def _required(self, name: str) -> Any:
        known = [key for key in self._keys if key not in HIDDEN_KEYS]
        if name not in known:
            raise AttributeError(
                f'this {type(self).__name__.lower()} has no "{name}".'
                + _native.suggestion(name, known)
            )
        return self._keys[name]

    def _attribute(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = self.__dict__[name] = CONVERSIONS.get(name, _plain)(
            self._required(name)
        )
        return value

    # A type checker that saw this would accept any misspelt name.
    if not TYPE_CHECKING:
        __getattr__ = _attribute

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._keys.keys() - HIDDEN_KEYS})


def _sampled(
    solve: Callable[[Floats], Floats],
    variables: list[str],
    t: ArrayLike,
    variable: str | None,
) -> Floats:
    """Calls `solve`, which is flat on both sides, for times of any shape."""
    if variable is not None and variable not in variables:
        raise unknown("variable", variable, variables)
    times = np.asarray(t, dtype=np.float64)
    if not np.isfinite(times).all():
        raise ValueError("the times must be finite numbers.")
    values = solve(times.ravel()).reshape(len(variables), *times.shape)
    return values if variable is None else values[variables.index(variable)]


class Point(Record, Linearised):
    """A steady state, an orbit or a torus. What it lacks raises AttributeError."""

    parameters: dict[str, float]
    unstable: int
    essential: float
    counted_up_to: float
    scales: dict[str, float]
    frequency: float
    # Steady states
    state: dict[str, float]
    delays: dict[str, float]
    roots: Complexes
    root_errors: Floats
    # Orbits
    period: float
    min: dict[str, float]
    max: dict[str, float]
    l2: dict[str, float]
    multipliers: Complexes
    multiplier_errors: Floats
    trivial_multiplier: float
    turns: dict[str, int]
    error: float
    # Tori, which have min, max, l2 and error too
    frequencies: Floats
    rotation_number: float
    exponents: Floats
    exponent_errors: Floats
    # Special points
    normal_form: dict[str, Any]
    normal_form_errors: dict[str, float]
    criticality: str
    curve: str
    omega: float
    omega1: float
    omega2: float
    angle: float
    p: int
    q: int
    saddle: dict[str, float]
    saddles: list[dict[str, float]]
    saddle_quantity: float
    saddle_index: float
    parameter_error: float
    tangent: Floats

    def __init__(self, step: Step, keys: Keys) -> None:
        self._step = step
        self._keys = keys
        self.type: str | None = keys.get("type")
        self.label: str | None = keys.get("label")
        self.uncertain: int = keys.get("uncertain", 0)
        self.multiplicity: int = keys.get("multiplicity", 1)

    def __call__(self, t: ArrayLike, variable: str | None = None) -> Floats:
        """The solution at any times: a row for each variable, or the one named."""
        return _sampled(self._solve, self._step._native.variables(), t, variable)

    def at_angles(
        self, first: ArrayLike, second: ArrayLike, variable: str | None = None
    ) -> Floats:
        """A torus at any pairs of angles, whose shapes are broadcast together."""
        if "frequencies" not in self._keys:
            raise ValueError("only a torus has angles. Call this point with times.")
        firsts, seconds = np.broadcast_arrays(
            np.asarray(first, dtype=np.float64), np.asarray(second, dtype=np.float64)
        )
        if not (np.isfinite(firsts).all() and np.isfinite(seconds).all()):
            raise ValueError("the angles must be finite numbers.")
        solve = partial(self._on_torus, seconds=seconds.ravel())
        return _sampled(solve, self._step._native.variables(), firsts, variable)

    def _on_torus(self, firsts: Floats, seconds: Floats) -> Floats:
        angles = np.concatenate([firsts, seconds])
        return self._step._native.torus_at(self._keys["profile"], angles)

    def _solve(self, times: Floats) -> Floats:
        if "state" in self._keys:
            return np.repeat(list(self.state.values()), len(times))
        if "frequencies" in self._keys:
            first, second = self.frequencies
            return self._on_torus(first * times, second * times)
        if "profile" not in self._keys:
            raise ValueError("the cells of a sweep keep no profiles of orbits.")
        return self._step._native.orbit_at(self._keys["profile"], times)

    def _place(self) -> dict[str, float]:
        varied = {name: self.parameters[name] for name in self._step.varied}
        if "frequency" in self._keys:
            varied["frequency"] = self.frequency
        if "frequencies" in self._keys:
            return varied | {"rotation_number": self.rotation_number}
        return varied | (
            self.state if "state" in self._keys else {"period": self.period}
        )

    def _near(self) -> dict[str, float]:
        """What tells it from the other points of its step, its mirror image included."""
        highest = self._keys.get("max", {})
        return self._place() | {f"max({name})": highest[name] for name in highest}

    def __repr__(self) -> str:
        moving = "torus" if "frequencies" in self._keys else "orbit"
        kind = "steady state" if "state" in self._keys else moving
        place = ", ".join(f"{name} = {at:.8g}" for name, at in self._place().items())
        count = f", {self.unstable} unstable" if "unstable" in self._keys else ""
        return f"<{self.label or kind}: {place}{count}>"


class Branch(Record):
    """Points in their order. `branch["gamma"]` is a column of its table."""

    kind: str
    varied: list[str]
    ends: list[str]
    warnings: list[str]
    statistics: dict[str, int]

    def __init__(self, step: Step, index: int, keys: Keys) -> None:
        self._step = step
        self._index = index
        self._keys = keys
        self.points = [Point(step, each) for each in keys["points"]]
        self.special = [Point(step, each) for each in keys["special"]]

    def __getitem__(self, column: str) -> NDArray[Any]:
        columns = self._step._tables[self._index]
        if column not in columns:
            raise unknown("column", column, list(columns))
        return columns[column].copy()

    # Python would otherwise iterate by asking for the columns 0, 1 and so on.
    __iter__ = None

    def table(self) -> DataFrame:
        """A row for each point, with the columns of the branch's CSV file."""
        return frame_of([self._step._tables[self._index]])

    def __repr__(self) -> str:
        ends = f", ends {' and '.join(self.ends)}" if self.ends else ""
        return f"<{self.kind} branch of {len(self.points)} points{ends}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(repr(self)[1:-1])}</p>{self.table().to_html(max_rows=10)}"


class Course(Record):
    """What a simulation and a side of a manifold have in common."""

    t: Floats
    values: dict[str, Floats]
    parameters: dict[str, float]
    section: dict[str, Floats]
    lyapunov: Floats
    breaking_points: list[dict[str, float]]
    stop: str
    reached: float
    longest_delay: float
    threshold_residual: float
    statistics: dict[str, float]


class Trajectory(Course):
    """One side of an unstable manifold."""

    end: dict[str, float]

    def __init__(self, keys: Keys) -> None:
        self._keys = keys

    def __repr__(self) -> str:
        return f"<trajectory to t = {self.reached:.8g}>"


class Step(Course):
    """The result of a step, or of one cell of a sweep."""

    varied: list[str]
    unexplored: list[dict[str, str]]
    attractors: list[Keys]
    regions: list[Keys]
    searched: str
    grid: dict[str, Floats]

    def __init__(self, native: _native.Step, cell: Keys | None = None) -> None:
        self._native = native
        self._cell = cell
        outline = native.outline()
        self.name, self.status, self.message, self.warnings, self._inputs = outline

    @cached_property
    def _keys(self) -> Keys:  # type: ignore[override]
        return self._cell or json.loads(self._native.text())

    @cached_property
    def _tables(self) -> list[Columns]:
        return [columns_in(text) for text in self._native.tables()]

    @cached_property
    def branches(self) -> list[Branch]:
        """Single solutions are the points of one branch with no ends."""
        return [Branch(self, *each) for each in enumerate(self._keys["branches"])]

    @cached_property
    def points(self) -> list[Point]:
        """Those of all the branches, one branch after another."""
        return [point for branch in self.branches for point in branch.points]

    @cached_property
    def special(self) -> list[Point]:
        """Each once, by type and then by rising first varied parameter."""
        return [Point(self, each) for each in self._keys["special"]]

    @cached_property
    def runs(self) -> list[Step]:
        """The cells of a sweep. The last parameter changes fastest."""
        cells = zip(self._native.cells(), self._required("runs"), strict=True)
        return [Step(*each) for each in cells]

    @cached_property
    def saddle(self) -> Point:
        """The steady state or orbit of a manifold."""
        return Point(self, self._required("saddle"))

    @cached_property
    def trajectories(self) -> list[Trajectory]:
        """The sides of a manifold."""
        return [Trajectory(each) for each in self._required("trajectories")]

    def table(self) -> DataFrame:
        """The step's branches, series, sides or cells, as in its CSV files."""
        if self._native.cells():
            return frame_of(self._tables)
        if "trajectories" in self._keys:
            return frame_of(self._tables[: len(self.trajectories)], "side")
        return frame_of(self._tables, "branch" if self.branches else None)

    def __call__(self, t: ArrayLike, variable: str | None = None) -> Floats:
        """A simulation at any times of its run: a row for each variable, or the one named."""
        return _sampled(self._solve, self._native.variables(), t, variable)

    def _solve(self, times: Floats) -> Floats:
        values, interrupted = stoppable(partial(self._native.simulation_at, times))
        if interrupted:
            raise KeyboardInterrupt
        return values.result()

    def __repr__(self) -> str:
        outcome = "failed:" if self.status == "failed" else "was interrupted."
        lines = [self._native.report().rstrip()]
        lines += [f"warning: {self.name}: {warning}" for warning in self.warnings]
        if self.status != "ok":
            lines.append(f"{self.name} {outcome} {self.message}")
        return "\n".join(filter(None, lines))
