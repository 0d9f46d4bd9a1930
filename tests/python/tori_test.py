"""A torus can be called at any time or angles, and can start a run."""

import numpy as np
import pytest
import tarry

# Two circles, of radius 1 and sqrt(mu), that turn with the frequencies 2 and 0.83.
SPEC = {
    "parameters": {"mu": -0.1},
    "define": {"g": "1 - x(t - 0.1)^2 - y(t - 0.1)^2", "h": "mu - u^2 - v^2"},
    "equations": {
        "x": "g*x - 2*y",
        "y": "g*y + 2*x",
        "u": "h*u - 0.83*v",
        "v": "h*v + 0.83*u",
    },
    "steps": [
        {
            "name": "cycles",
            "do": "periodic",
            "guess": {"x": "cos(2*t)", "y": "sin(2*t)", "u": 0, "v": 0},
            "period": "pi",
            "vary": {"mu": [-0.1, 0.1]},
        },
        {
            "name": "tori",
            "do": "quasiperiodic",
            "from": "cycles.torus.1",
            "vary": {"mu": [-1, 0.25]},
        },
    ],
}


@pytest.fixture(scope="module")
def results():
    return tarry.run(SPEC)


def test_a_torus_is_a_function_of_time_and_of_its_angles(results):
    torus = results["tori"].points[-1]
    assert torus.frequencies == pytest.approx([2, 0.83])
    assert "torus" in repr(torus)
    angles = np.linspace(0, 7, 5)
    x, y, u, v = torus.at_angles(angles[:, None], angles)
    assert x.shape == (5, 5)
    assert np.hypot(x, y) == pytest.approx(1, abs=1e-6)
    assert np.hypot(u, v) == pytest.approx(0.5, abs=1e-6)
    assert torus(angles, "u") == pytest.approx(
        torus.at_angles(2 * angles, 0.83 * angles, "u"), abs=1e-6
    )
    with pytest.raises(ValueError, match="only a torus"):
        results["cycles"].points[0].at_angles(0, 0)


def test_a_run_stays_on_the_torus_that_it_starts_from(results):
    torus = results["tori"].points[-1]
    step = {"name": "run", "do": "simulate", "from": torus, "time": [0, 30]}
    times = np.linspace(0, 30, 7)
    assert results.then(step)["run"](times) == pytest.approx(torus(times), abs=1e-5)
