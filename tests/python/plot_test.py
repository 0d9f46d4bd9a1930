from pathlib import Path

import numpy as np
import pytest
import tarry
from matplotlib import pyplot
from matplotlib.figure import Figure
from specs import REST, wright


def test_the_diagram_on_the_users_axes(threshold):
    ax = Figure().add_subplot()
    assert threshold.plot(ax=ax) is ax
    assert pyplot.get_fignums() == []
    assert "γ" in ax.get_xlabel()
    assert {line.get_linestyle() for line in ax.lines} >= {"-", "--"}
    marked = [
        tuple(line.get_xydata()[0]) for line in ax.lines if line.get_ls() == "None"
    ]
    for hopf in threshold["rest"].special:
        assert (hopf.parameters["gamma"], hopf.state["u"]) in marked
    assert len(ax.texts) >= 4


def test_an_entry_of_plots(threshold):
    ax = threshold.plot({"plot": "diagram", "y": "period", "x_range": [1, 2]})
    assert ax.get_xlim() == (1, 2)
    periods = np.concatenate([line.get_ydata() for line in ax.lines])
    assert periods.max() <= threshold["cycles"].table()["period"].max()


def test_the_figures_are_those_of_the_folder(threshold):
    threshold.save("out")
    assert set(threshold.figures) == {path.stem for path in Path("out").glob("*.svg")}


def test_figures_that_cannot_be_drawn(threshold):
    with pytest.raises(ValueError, match='Did you mean "diagram"'):
        threshold.plot("diagramm")
    with pytest.raises(tarry.SpecError, match='"colour"'):
        threshold.plot({"plot": "diagram", "colour": "red"})
    with pytest.raises(ValueError, match="no figures"):
        tarry.run(wright(REST) | {"plots": []}).plot()
    assert pyplot.get_fignums() == []


def test_a_users_words_are_not_taken_for_mathematics():
    spec = {
        "title": r"$5 \or_ {6^ $",
        "parameters": {"a_b_c": 1},
        "equations": {"_x": "a_b_c - _x"},
        "steps": [REST | {"guess": {"_x": 1}, "vary": {"a_b_c": [0, 2]}}],
    }
    ax = tarry.run(spec).plot()
    ax.figure.canvas.draw()
    assert ax.get_title() == r"\$5 \or_ {6^ \$"


@pytest.mark.parametrize("problem", ["chaos", "pendulum", "hopf_hopf"])
def test_every_figure_is_drawn(problem):
    results = tarry.run(problem)
    assert len(results.figures) > 1
    for name in results.figures:
        ax = results.plot(name)
        ax.figure.canvas.draw()
        assert all(panel.has_data() for panel in ax.child_axes[:-1] or [ax])
        pyplot.close(ax.figure)


def test_indexed_variables_and_outputs_have_figures():
    results = tarry.run("ring")
    assert {"pattern-run", "space-time-wave", "diagram-activity"} <= set(
        results.figures
    )
    last = [results["run"].values[f"u[{k}]"][-1] for k in range(15)]
    assert results.plot("pattern-run").lines[0].get_ydata() == pytest.approx(last)
    ax = results.plot({"plot": "space_time", "of": "wave.mark.1"})
    assert ax.get_ylim() == (-0.5, 14.5)
    assert ax.get_xlim() == pytest.approx((0, results["wave"].special[0].period))
    ax = results.plot({"plot": "profiles", "of": "wave.mark.1", "y": "activity"})
    peak = results["wave"].special[0].max["activity"]
    assert ax.lines[0].get_ydata().max() == pytest.approx(peak, rel=1e-4)
    pyplot.close("all")


def test_a_range_of_many_decades_gets_a_logarithmic_axis():
    step = {"name": "s", "do": "steady", "guess": {"x": 0}, "vary": {"k": [1e-3, 1e3]}}
    spec = {"parameters": {"k": 1}, "equations": {"x": "log(k) - x"}, "steps": [step]}
    results = tarry.run(spec)
    ax = results.plot(ax=Figure().add_subplot())
    assert ax.get_xscale() == "log"
    assert ax.get_xlim() == pytest.approx((1e-3, 1e3))
