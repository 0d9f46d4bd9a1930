import pickle

import numpy as np
import pytest
import tarry
from pytest import approx
from specs import CYCLES, REST, circle, wright


@pytest.fixture(scope="module")
def results():
    run = {"name": "run", "do": "simulate", "history": {"x": 0.1}, "time": [0, 9]}
    chart = {
        "name": "chart",
        "do": "sweep",
        "over": {"r": [1, 2, 40]},
        "each": {"do": "steady", "guess": {"x": 0}},
    }
    return tarry.run(wright(REST, CYCLES, run, chart))


def test_the_characteristic_matrix_at_any_values(results):
    places = np.array([[0, 1j], [-1, 2 + 3j]])
    for point in [*results["rest"].points, results["chart"].runs[7].points[0]]:
        matrices = point.characteristic_matrix(places)
        assert matrices.shape == (2, 2, 1, 1)
        expected = places + point.parameters["r"] * np.exp(-places)
        assert matrices[..., 0, 0] == approx(expected)


def test_eigenvectors_and_floquet_modes_of_the_circle():
    rest = {"name": "rest", "do": "steady", "guess": {"x": 0, "y": 0}}
    guess = {"x": "0.5*cos(2*t)", "y": "0.5*sin(2*t)"}
    cycle = {"name": "cycle", "do": "periodic", "guess": guess, "period": "pi"}
    results = tarry.run(circle(rest, cycle), parameters={"mu": 0.25})
    (point,), (orbit,) = results["rest"].points, results["cycle"].points
    vectors = point.eigenvectors()
    assert point.roots == approx([0.25 + 2j, 0.25 - 2j])
    assert vectors[:, 1] / vectors[:, 0] == approx([-1j, 1j])

    t = np.linspace(-2, 7, 10)
    mode = orbit.floquet_mode(0, t)
    outward = orbit.floquet_mode(-1, 0.0) @ orbit(0) / 0.25
    assert mode == approx(outward * np.exp(-0.5 * t) * orbit(t), abs=1e-6)
    assert orbit.floquet_mode(0, t, "y") == approx(mode[1])
    with pytest.raises(IndexError, match="1 multipliers"):
        orbit.floquet_mode(1, t)
    with pytest.raises(ValueError, match="not a steady state"):
        orbit.eigenvectors()
    with pytest.raises(ValueError, match="not a periodic orbit"):
        point.floquet_mode(0, t)


def test_a_neutral_equation_with_an_algebraic_variable():
    guess = {"x": "cos(t)", "b": "0"}
    spec = {
        "parameters": {"a": 0},
        "equations": {"x": "a*cos(t) - x + 0.3*x'(t - 1) + b"},
        "algebraic": {"b": "0.2*x(t - 1)"},
        "steps": [{"name": "cycle", "do": "periodic", "guess": guess, "set": {"a": 1}}],
    }
    (orbit,) = tarry.run(spec)["cycle"].points
    spec["equations"]["x"] = "-x + 0.3*x'(t - 1) + b"
    spec["steps"] = [{"name": "rest", "do": "steady", "guess": {"x": 0, "b": 0}}]
    (rest,) = tarry.run(spec)["rest"].points

    z = 1 + 2j
    expected = [[z + 1 - 0.3 * z * np.exp(-z), -1], [-0.2 * np.exp(-z), 1]]
    assert rest.characteristic_matrix(z) == approx(np.array(expected))
    vectors = rest.eigenvectors()
    assert vectors[:, 1] / vectors[:, 0] == approx(0.2 * np.exp(-rest.roots))
    t = np.array([0.5, 2, 7])
    mode = orbit.floquet_mode(0, t)
    k = np.argmin(abs(np.exp(2 * np.pi * rest.roots) - orbit.multipliers[0]))
    shape = np.outer(vectors[k], np.exp(rest.roots[k] * t))
    assert mode / mode[0, 0] == approx(shape / shape[0, 0], rel=1e-5)


def test_statistics_are_saved(results):
    statistics = results["cycles"].branches[0].statistics
    assert 0 < statistics["steps"] <= statistics["newton_iterations"]
    results.save("out")
    assert tarry.load("out")["cycles"].branches[0].statistics == statistics


def again(thing):
    return pickle.loads(pickle.dumps(thing))


def test_steps_branches_and_points_can_be_pickled(results):
    t = np.linspace(0, 9, 5)
    orbit = results["cycles"].points[-1]
    assert (again(orbit)(t) == orbit(t)).all()
    assert (again(results["run"])(t) == results["run"](t)).all()
    assert again(results["rest"]).table().equals(results["rest"].table())
    branch = results["cycles"].branches[0]
    assert (again(branch)["period"] == branch["period"]).all()
    cell = again(results["chart"].runs[7])
    assert cell.points[0].eigenvectors()[0] == approx([1])
    hopf = again(results.point("rest.hopf.1"))
    assert results.then(CYCLES | {"name": "more", "from": hopf})["more"].status == "ok"


def test_a_pickle_holds_the_results_once(results):
    cells = results["chart"].runs
    assert len(pickle.dumps(cells)) < 2 * len(pickle.dumps(cells[0]))
