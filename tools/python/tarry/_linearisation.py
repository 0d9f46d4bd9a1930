"""The equations linearised about a point."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

if TYPE_CHECKING:
    from ._records import Step

Complexes = NDArray[np.complex128]


class Linearised:
    """What a Point computes when it is asked. RuntimeError says why it cannot."""

    _step: Step
    _keys: dict[str, Any]

    def _found(self) -> _native.Point:
        native = self._step._native
        parameters = list(self._keys["parameters"].items())
        state = self._keys.get("state")
        if state is not None:
            return native.steady_state(
                parameters, [state[v] for v in native.variables()]
            )
        if "multipliers" not in self._keys or "profile" not in self._keys:
            raise ValueError(
                "this point is no steady state, and has no profile of an orbit."
            )
        return native.orbit(self._keys["profile"])

    def characteristic_matrix(self, lam: ArrayLike) -> Complexes:
        """Delta(lam) at a steady state. An array gives a matrix for each of its values."""
        places = np.asarray(lam, dtype=np.complex128)
        point, size = self._found(), len(self._step._native.variables())
        matrices = [point.characteristic_matrix(each) for each in places.ravel()]
        return np.array(matrices, np.complex128).reshape(*places.shape, size, size)

    def eigenvectors(self) -> Complexes:
        """Of a steady state: row k belongs to `roots[k]`, and has length 1."""
        size = len(self._step._native.variables())
        return np.array(self._found().eigenvectors(), np.complex128).reshape(-1, size)

    def floquet_mode(
        self, index: int, t: ArrayLike, variable: str | None = None
    ) -> Complexes:
        """The solution y with y(t + period) = multipliers[index] * y(t), at any times.

        It has a row for each variable, or is the one named.
        """
        from ._records import _sampled

        point, count = self._found(), len(self._keys.get("multipliers", ()))
        if count and not -count <= index < count:
            raise IndexError(f"this orbit has {count} multipliers.")

        def solve(times: NDArray[np.float64]) -> Any:
            return np.array(point.floquet_mode(index % max(count, 1), times.tolist()))

        values = _sampled(solve, self._step._native.variables(), t, variable)
        return values.astype(np.complex128)
