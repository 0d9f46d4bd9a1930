"""Running a spec, and what that gives."""

from __future__ import annotations

import base64
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

from . import _native, _specs
from ._cluster import Cluster
from ._errors import Interrupted, RunError, SpecError, TarryWarning
from ._interruption import stoppable
from ._records import Point, Step, unknown

if TYPE_CHECKING:
    from distributed import Client
    from matplotlib.axes import Axes

Folder = str | os.PathLike[str]


class Results(Mapping[str, Step]):
    """The result of each step under its name, in the order in which they ran."""

    def __init__(self, native: _native.Results) -> None:
        self._native = native
        self._steps = {step.name: step for step in map(Step, native.steps())}

    def __getitem__(self, name: str) -> Step:
        if name not in self._steps:
            raise unknown("step", name, list(self))
        return self._steps[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    def __reduce__(self) -> tuple[type[Results], tuple[_native.Results]]:
        return Results, (self._native,)

    @property
    def spec(self) -> dict[str, Any]:
        """A copy of the spec, which can be changed and run."""
        return dict(json.loads(self._native.spec()))

    @property
    def figures(self) -> list[str]:
        """The names that `plot` takes."""
        return self._native.figure_names()

    def point(self, label: str) -> Point:
        """The special point with a label such as "rest.hopf.2"."""
        special = self[label.partition(".")[0]].special
        points = {point.label: point for point in special if point.label}
        if label not in points:
            raise unknown("point", label, list(points))
        return points[label]

    def then(
        self,
        *steps: Mapping[str, Any],
        threads: int | None = None,
        client: Client | None = None,
    ) -> Results:
        """New results with these steps added, or put in place of those of their names.

        A step's "from" may be a Point of these results. Finished steps are reused.
        """
        spec = self.spec
        key = _specs.key_in(spec, "steps")
        added = [self._with_reference(step) for step in steps]
        names = [step.get(_specs.key_in(step, "name")) for step in added]
        kept = [
            step for step in spec[key] if step[_specs.key_in(step, "name")] not in names
        ]
        spec[key] = kept + added
        options = _options(None, None, False, threads)
        return _run(_specs.read(spec), options, self, client)

    def _with_reference(self, step: Mapping[str, Any]) -> Mapping[str, Any]:
        if not isinstance(step, Mapping):
            raise TypeError(f"a step is a dict, not {type(step).__name__}.")
        key = _specs.key_in(step, "from")
        point = step.get(key)
        if not isinstance(point, Point):
            return step
        source = point._step
        if source._cell is not None or "trajectories" in source._keys:
            raise SpecError(
                "no step can start from a sweep or a manifold. "
                "Take a point of the step that it starts from."
            )
        own = self.get(source.name)
        if own is None or own._inputs != source._inputs:
            raise SpecError(f"{point!r} is not a point of a step of these results.")
        if point.label:
            return {**step, key: point.label}
        return {**step, key: source.name, "near": point._near()}

    def save(self, folder: Folder) -> None:
        """Writes what `tarry run` writes: the results, tables, figures and report."""
        _warn(self._native.save(os.fsencode(folder)), 2)

    def plot(
        self, figure: str | Mapping[str, Any] | None = None, *, ax: Axes | None = None
    ) -> Axes:
        """Draws with matplotlib, on `ax` or in a new figure, and returns the axes.

        `figure` is one of `figures`, by default the first, or an entry of "plots".
        """
        # A script that draws nothing is spared the time that matplotlib takes to load.
        from ._plotting import draw

        if isinstance(figure, Mapping):
            spec = self.spec
            spec[_specs.key_in(spec, "plots")] = [figure]
            return draw(self._native.drawing_asked_by(_specs.read(spec)), ax)
        return draw(self._native.drawing_named(figure or ""), ax)

    def __repr__(self) -> str:
        parts = [self._native.title(), *map(repr, self.values())]
        return "\n\n".join(filter(None, parts))

    def _repr_html_(self) -> str:
        text = f"<pre>{escape(repr(self))}</pre>"
        svg = base64.b64encode(self._native.first_svg().encode()).decode()
        if not svg:
            return text
        return (
            f'<img alt="The first figure" src="data:image/svg+xml;base64,{svg}">{text}'
        )


def _warn(messages: Iterable[str], depth: int) -> None:
    """`depth` counts the calls between the user's line and this function."""
    for message in messages:
        warnings.warn(message, TarryWarning, stacklevel=depth + 1)


def _options(
    folder: Folder | None, only: str | None, fresh: bool, threads: int | None
) -> _native.Options:
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be 1 or more, not {threads}.")
    path = None if folder is None else os.fsencode(folder)
    return _native.Options(path, only, fresh, threads)


def _new_warnings(results: Results, known: Results | None) -> Iterator[str]:
    for name, step in results.items():
        told = known[name].warnings if known and name in known else []
        yield from (f"{name}: {each}" for each in step.warnings if each not in told)


def _run(
    spec: _native.Spec,
    options: _native.Options,
    known: Results | None,
    client: Client | None,
) -> Results:
    cluster = None if client is None else Cluster(client)

    def work(stop: _native.Stop) -> tuple[_native.Results, list[str], str]:
        cells = partial(cluster.compute, stop) if cluster else None
        courier = partial(cluster.follow, stop, spec.json) if cluster else None
        saved = None if known is None else known._native
        return _native.run(spec, options, saved, cells, courier, stop)

    outcome, interrupted = stoppable(work)
    native, remarks, unsaved = outcome.result()
    results = Results(native)
    lost = cluster.failures if cluster else {}
    faults = [
        f"{name} failed: {step.message}"
        for name, step in results.items()
        if step.status == "failed"
    ]
    faults += [f"{name} failed on the cluster: {why!r}" for name, why in lost.items()]
    faults += filter(None, [unsaved])
    _warn([*remarks, *_new_warnings(results, known)], 3)
    if not interrupted and not faults:
        return results
    hint = "What was computed is in this exception's attribute results."
    error = Interrupted if interrupted else RunError
    raised = error("\n".join([*faults, hint] if interrupted else faults))
    raised.results = results
    raise raised from next(iter(lost.values()), None)


def run(
    spec: _specs.SpecLike,
    folder: Folder | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    only: str | None = None,
    fresh: bool = False,
    threads: int | None = None,
    client: Client | None = None,
) -> Results:
    """Runs a spec, which is a dict, a path or the name of a bundled problem.

    With a `folder` it reuses and writes files as `tarry run -o` does. `parameters`,
    `only`, `fresh` and `threads` are that command's --set, --only, --fresh and
    --threads. With a Dask `client` the cells of sweeps and the branches of
    explorations run on its cluster.
    """
    options = _options(folder, only, fresh, threads)
    return _run(_specs.read(spec, parameters), options, None, client)


def load(folder: Folder) -> Results:
    """The results that a run saved in `folder`."""
    return Results(_native.load(os.fsencode(folder)))


def examples() -> dict[str, dict[str, Any]]:
    """The spec of each bundled problem, by name."""
    return {name: json.loads(text) for name, text in _native.bundled()}
