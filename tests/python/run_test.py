import json
import math
import os
import pickle
from importlib import metadata, resources
from pathlib import Path

import numpy as np
import pytest
import tarry
from specs import CYCLES, REST, files_in, wright


def test_the_wheel_is_typed_and_has_one_version(command):
    package = resources.files("tarry")
    assert (package / "py.typed").is_file()
    assert (package / "_native.pyi").is_file()
    assert metadata.version("tarry") == tarry.__version__
    assert command("--version").stdout == f"tarry {tarry.__version__}\n"


def test_a_spec_is_a_dict_a_path_or_a_name(threshold):
    Path("mine.json").write_text("// Mine\n" + json.dumps(wright(REST)))
    for spec in (wright(REST), "mine.json", Path("mine.json")):
        hopf = tarry.run(spec)["rest"].special[0]
        assert hopf.parameters["r"] == pytest.approx(math.pi / 2, abs=1e-8)
    assert threshold.spec == tarry.examples()["threshold"]
    assert os.listdir() == ["mine.json"]


def test_a_dict_may_hold_numpy_values():
    step = REST | {"vary": {"r": (np.int64(1), 2)}, "mark": {"r": np.array([1.2, 1.3])}}
    results = tarry.run(wright(step), parameters={"r": np.float32(1.5)})
    assert results.point("rest.mark.2").parameters["r"] == 1.3
    assert results.spec["parameters"] == {"r": 1.5}


def test_a_folder_gets_what_the_command_writes(command):
    assert command("run", "threshold", "-o", "theirs", "--set", "m=1.5").returncode == 0
    results = tarry.run("threshold", "ours", parameters={"m": 1.5})
    results.save("saved")
    pickle.loads(pickle.dumps(tarry.load("theirs"))).save("copied")
    theirs = files_in("theirs")
    assert "diagram.svg" in theirs
    assert files_in("ours") == files_in("saved") == files_in("copied") == theirs


def test_a_folder_is_reused_unless_fresh():
    def seconds(**options):
        results = tarry.run(wright(REST, CYCLES), "out", **options)
        return [step.statistics["seconds"] for step in results.values()]

    rest, cycles = seconds()
    assert seconds() == [rest, cycles]
    again, kept = seconds(only="rest", fresh=True)
    assert again != rest
    assert kept == cycles


def test_saving_spares_results_of_a_newer_format():
    results = tarry.run(wright(REST), "out")
    Path("out/results.json").write_text('{"format": 2}')
    with pytest.raises(tarry.FolderError, match="format 2"):
        results.save("out")


def test_mistakes_have_the_commands_words(command):
    spec = wright(REST) | {"equations": {"x": "-rr*x(t - 1)"}, "titel": ""}
    Path("spec").write_text(json.dumps(spec, indent=2))
    with pytest.raises(tarry.SpecError, match='unknown name "rr"') as caught:
        tarry.run(spec)
    assert f"{caught.value}\n" == command("run", "spec").stderr


@pytest.mark.parametrize(
    ("spec", "options", "error", "words"),
    [
        ("treshold", {}, tarry.SpecError, 'Did you mean "threshold"'),
        ("\udcff.json", {}, tarry.SpecError, "neither a file"),
        ([1], {}, TypeError, "not list"),
        (wright({1}), {}, TypeError, "cannot hold"),
        (wright(REST | {"tolerance": math.nan}), {}, tarry.SpecError, "NaN"),
        (wright(REST), {"parameters": {"s": 1}}, tarry.SpecError, '"s"'),
        (wright(REST), {"parameters": {"r": math.inf}}, ValueError, "finite"),
        (wright(REST), {"only": "rust"}, ValueError, 'Did you mean "rest"'),
        (wright(REST), {"threads": 0}, ValueError, "1 or more"),
        (wright(REST), {"client": "a name"}, TypeError, "Client"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(spec, options, error, words):
    with pytest.raises(error, match=words):
        tarry.run(spec, "out", **options)
    assert os.listdir() == []


def test_folders_that_cannot_be_used():
    with pytest.raises(tarry.FolderError, match="results.json"):
        tarry.load("nowhere")
    Path("results.json").write_text("mine")
    with pytest.raises(tarry.FolderError, match="would be overwritten"):
        tarry.run(wright(REST), ".")


def test_a_failed_step_raises_and_keeps_the_others(command):
    spec = wright(REST, CYCLES | {"from": "rest.hopf.7"})
    Path("spec").write_text(json.dumps(spec))
    with pytest.raises(tarry.RunError) as caught:
        tarry.run(spec, "out")
    assert f"{caught.value}\n" == command("run", "spec", "-o", "out").stderr
    for results in (caught.value.results, tarry.load("out")):
        assert [step.status for step in results.values()] == ["ok", "failed"]
    assert pickle.loads(pickle.dumps(caught.value)).results["rest"].special
    assert caught.value.results.then(CYCLES)["cycles"].status == "ok"


def test_warnings_point_at_the_callers_line_and_come_once():
    run = {"name": "run", "do": "simulate", "history": {"x": 0.1}, "time": [0, 1]}
    with pytest.warns(tarry.TarryWarning, match="run: The run never crosses") as told:
        results = tarry.run(wright(run | {"section": {"when": "x - 5"}}))
    assert [warning.filename for warning in told] == [__file__]
    assert list(results.then(REST)) == ["run", "rest"]


def test_step_by_step_equals_one_run():
    rest = tarry.run(wright(REST))
    results = rest.then(CYCLES | {"from": rest["rest"].special[0]})
    assert list(rest) == ["rest"]
    assert results["rest"].statistics == rest["rest"].statistics
    assert results.spec == wright(REST, CYCLES | {"from": "rest.hopf.1"})
    assert results["cycles"].table().equals(tarry.run(results.spec)["cycles"].table())


def test_a_step_starts_from_the_very_point_beside_a_fold():
    spec = {"parameters": {"r": 1}, "equations": {"x": "r - x(t - 0.1)^2"}}
    rest = REST | {"guess": {"x": 1}, "vary": {"r": [-1, 1]}}
    results = tarry.run(spec | {"Steps": [rest]})
    for point in (results["rest"].points[0], results["rest"].points[-1]):
        again = results.then({"name": "again", "do": "steady", "FROM": point})
        assert again["again"].points[0].state == pytest.approx(point.state)


def test_a_step_starts_from_an_orbit_and_not_from_its_mirror_image():
    rest = {"name": "rest", "do": "steady", "vary": {"k": [1, 2]}}
    results = tarry.run(
        {
            "parameters": {"k": 1},
            "equations": {"u": "k*u - u^3", "x": "-u^2*x(t - 1)*(1 + x) - 0.01*x"},
            "steps": [
                rest | {"search": {"u": [-3, 3]}, "guess": {"x": 0}},
                rest | {"name": "cycles", "do": "periodic", "from": "rest.hopf"},
            ],
        }
    )
    orbits = [branch.points[20] for branch in results["cycles"].branches]
    assert orbits[0].max["u"] == pytest.approx(-orbits[1].max["u"])
    for orbit in orbits:
        again = results.then({"name": "again", "do": "periodic", "from": orbit})
        assert again["again"].points[0].max["u"] == pytest.approx(orbit.max["u"])


def test_a_point_of_other_results_is_refused():
    other = tarry.run(wright(REST | {"tolerance": 1e-6}))
    with pytest.raises(tarry.SpecError, match="not a point of"):
        tarry.run(wright(REST)).then(CYCLES | {"from": other.point("rest.hopf.1")})


def test_a_table_from_numpy_is_an_input_and_a_history():
    times = np.linspace(-1, 2, 301)
    results = tarry.run(
        {
            "tables": {"f": {"x": times, "y": np.cos(times), "between": "cubic"}},
            "equations": {"x''": "-f(t)"},
            "outputs": {"energy": "x^2 + x'^2"},
            "steps": [
                {
                    "name": "run",
                    "do": "simulate",
                    "history": {"x": "f(t)"},
                    "time": [0, 2],
                    "at": [2],
                }
            ],
        }
    )
    values = results["run"].values
    assert values["x'"][0] == pytest.approx(-np.sin(2), abs=1e-7)
    assert values["energy"][0] == pytest.approx(1, abs=1e-7)
