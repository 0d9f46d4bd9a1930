import json
import math
from pathlib import Path

import numpy as np
import pandas
import pytest
import tarry
from numpy.testing import assert_allclose, assert_array_equal
from specs import REST, circle, wright

ORIGIN = {"name": "rest", "do": "steady", "guess": {"x": 0, "y": 0}}
RUN = {"name": "run", "do": "simulate", "history": {"x": 1, "y": 0}, "set": {"mu": 1}}


@pytest.fixture(scope="module")
def circles():
    vary = {"vary": {"mu": [-1, 1]}}
    cycles = {"name": "cycles", "do": "periodic", "from": "rest.hopf"}
    return tarry.run(circle(ORIGIN | vary, cycles | vary | {"mark": {"mu": 0.25}}))


def test_a_hopf_point():
    hopf = tarry.run(wright(REST)).point("rest.hopf.1")
    assert (hopf.type, hopf.unstable, hopf.state) == ("hopf", 0, {"x": 0})
    assert_allclose(hopf.roots[:2], [0.5j * math.pi, -0.5j * math.pi], atol=1e-7)
    assert hopf.normal_form["l1"] < 0
    assert_array_equal(hopf([1, 2]), [[0, 0]])
    assert repr(hopf) == "<rest.hopf.1: r = 1.5707963, x = 0, 0 unstable>"
    assert "omega" in dir(hopf)
    with pytest.raises(AttributeError, match='this point has no "period"'):
        _ = hopf.period


def test_normal_forms_have_complex_numbers_and_arrays():
    form = tarry.run("hopf_hopf", only="hopfs").point("hopfs.hopf_hopf.1").normal_form
    assert isinstance(form["g2100"], complex)
    assert form["unfolding"].shape == (2, 2)
    assert isinstance(form["case"], str)


def test_every_orbit_is_its_own_function_of_time(circles):
    t = np.linspace(-7, 20, 12).reshape(3, 4)
    step = circles["cycles"]
    for orbit in [*step.points, *step.branches[0].special, *step.special]:
        x, y = orbit(t)
        start = complex(*orbit(0))
        assert abs(start) ** 2 == pytest.approx(orbit.parameters["mu"], abs=1e-6)
        assert_allclose(x + 1j * y, start * np.exp(2j * t), atol=1e-5)
    assert orbit(0.5, "y") == orbit(0.5)[1]
    assert orbit([]).shape == (2, 0)
    with pytest.raises(ValueError, match="finite"):
        orbit(math.nan)
    with pytest.raises(KeyError, match='no variable "z"'):
        orbit(0, "z")


def test_a_branch_has_the_columns_of_its_file(circles):
    circles.save("out")
    saved = pandas.read_csv("out/cycles.1.csv", dtype=str)
    branch = circles["cycles"].branches[0]
    assert list(branch.table()) == list(saved)
    for name in saved.columns.drop("label"):
        assert_array_equal(branch[name], [float(text) for text in saved[name]])
    assert_array_equal(branch["mu"], [each.parameters["mu"] for each in branch.points])
    assert list(branch["label"]) == [each.label or "" for each in branch.points]
    assert branch["unstable"].dtype == np.int64
    assert circles["cycles"].table().loc[0]["period"].equals(branch.table()["period"])


def test_a_name_of_the_model_keeps_its_column(circles):
    curve = {
        "do": "curve",
        "from": "rest.hopf",
        "vary": {"mu": [-1, 1], "omega": [1, 3]},
    }
    branch = circles.then(curve | {"name": "hopfs"})["hopfs"].branches[0]
    assert_array_equal(branch["omega"], [p.parameters["omega"] for p in branch.points])
    assert_array_equal(branch["omega.1"], [point.omega for point in branch.points])


def test_unknown_names_get_a_suggestion(circles):
    assert "rust" not in circles
    with pytest.raises(KeyError, match='Did you mean "rest"'):
        circles["rust"]
    with pytest.raises(KeyError, match="rest.hopf.1"):
        circles.point("rest.hopf.2")
    with pytest.raises(KeyError, match='Did you mean "period"'):
        circles["cycles"].branches[0]["perod"]
    assert not hasattr(circles["rest"], "runs")


def test_a_simulation_is_a_function_of_time():
    run = tarry.run(circle(RUN | {"time": [0, 10], "every": 5}))["run"]
    t = np.array([7.3, 0, 10, 0.1])
    assert_allclose(run(t), [np.cos(2 * t), np.sin(2 * t)], atol=1e-6)
    assert_allclose(run(run.t, "y"), run.values["y"], atol=1e-14)
    assert run.table().to_dict("list")["t"] == [0, 5, 10]
    with pytest.raises(
        ValueError, match="t = 11 lies outside the run of run, from 0 to 10"
    ):
        run(11)


def test_a_long_simulation_is_known_before_its_last_stretch():
    long = RUN | {"time": [0, 15000], "step": 0.05, "every": 100}
    run = tarry.run(circle(long), "out")["run"]
    (dense,) = Path("out").glob("run.dense-*")
    assert json.loads(dense.read_text())["mesh"][0] > 100
    t = np.array([99.5, 14999, 0, 1.25, 99.5])
    assert_allclose(run(t), [np.cos(2 * t), np.sin(2 * t)], atol=1e-6)

    saved = Path("out/results.json")
    saved.write_text(saved.read_text().replace('"x":1,', '"x":-1,', 1))
    with pytest.raises(RuntimeError, match="does not repeat its course"):
        tarry.load("out")["run"](1)


def test_a_sweep():
    each = {"do": "steady", "guess": {"x": 0}}
    sweep = {"name": "line", "do": "sweep", "over": {"r": [1, 2, 3]}, "each": each}
    line = tarry.run(wright(sweep))["line"]
    assert_array_equal(line.grid["r"], [1, 1.5, 2])
    assert [cell.parameters["r"] for cell in line.runs] == [1, 1.5, 2]
    assert [cell.points[0].unstable for cell in line.runs] == [0, 0, 2]
    assert list(line.table()["unstable"]) == [0, 0, 2]
    assert list(line.runs[2].branches[0]["r"]) == [2]
    with pytest.raises(ValueError, match="has no simulation"):
        line(0)


def test_a_manifold():
    steps = [
        {"name": "rest", "do": "steady", "guess": {"x": 0}},
        {"name": "out", "do": "manifold", "from": "rest"},
    ]
    out = tarry.run({"equations": {"x": "x - x(t - 0.1)^3"}, "steps": steps})["out"]
    assert out.saddle.unstable == 1
    assert_allclose([side.end["x"] for side in out.trajectories], [1, -1], atol=1e-4)
    assert_array_equal(out.table().loc[1]["x"], out.trajectories[1].values["x"])


def test_results_show_as_the_commands_report(command):
    printed = command("run", "threshold").stdout
    results = tarry.load("out")
    assert printed.startswith(repr(results))
    assert "rest.hopf.4" in results._repr_html_()
    assert "data:image/svg+xml" in results._repr_html_()
    assert "<table" in results["rest"].branches[0]._repr_html_()


def test_a_title_is_no_markup():
    html = tarry.run(wright(REST) | {"title": "<b>", "plots": []})._repr_html_()
    assert html.startswith("<pre>&lt;b&gt;")
