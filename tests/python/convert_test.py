import json
import math
import re
from pathlib import Path

import libsbml
import pytest
import tarry
from pages import blocks
from pytest import approx


def formula(element, text):
    element.setMath(libsbml.parseL3Formula(text))
    return element


class Sbml:
    """A Level 3 model with the compartment "cell"."""

    def __init__(self, size=2, **parameters):
        self.document = libsbml.SBMLDocument(3, 2)
        self.model = self.document.createModel("mine")
        cell = self.model.createCompartment()
        cell.setId("cell")
        cell.setSize(size)
        cell.setConstant(False)
        for name, value in parameters.items():
            parameter = self.model.createParameter()
            parameter.setId(name)
            parameter.setConstant(False)
            if value is not None:
                parameter.setValue(value)

    def species(self, **concentrations):
        for name, value in concentrations.items():
            species = self.model.createSpecies()
            species.initDefaults()
            species.unsetSubstanceUnits()
            species.setId(name)
            species.setCompartment("cell")
            species.setInitialConcentration(value)
        return self

    def reaction(self, law, counts, **local):
        reaction = self.model.createReaction()
        reaction.setId(f"J{self.model.getNumReactions()}")
        reaction.setReversible(False)
        for name, count in counts.items():
            part = reaction.createProduct() if count > 0 else reaction.createReactant()
            part.setSpecies(name)
            part.setStoichiometry(abs(count))
            part.setConstant(True)
        if law:
            formula(reaction.createKineticLaw(), law)
        for name, value in local.items():
            parameter = reaction.getKineticLaw().createLocalParameter()
            parameter.setId(name)
            parameter.setValue(value)
        return self

    def _each(self, create, formulas):
        for name, text in formulas.items():
            formula(create(), text).setVariable(name)
        return self

    def rates(self, **formulas):
        return self._each(self.model.createRateRule, formulas)

    def rules(self, **formulas):
        return self._each(self.model.createAssignmentRule, formulas)

    def initial(self, name, text):
        formula(self.model.createInitialAssignment(), text).setSymbol(name)
        return self

    def function(self, name, text):
        formula(self.model.createFunctionDefinition(), text).setId(name)
        return self

    def event(self, condition, delay=None, early=True, at_start=False, **formulas):
        event = self.model.createEvent()
        event.setId(f"E{self.model.getNumEvents()}")
        event.setUseValuesFromTriggerTime(early)
        trigger = formula(event.createTrigger(), condition)
        trigger.setInitialValue(not at_start)
        trigger.setPersistent(True)
        if delay:
            formula(event.createDelay(), delay)
        return self._each(event.createEventAssignment, formulas)

    def file(self):
        Path("model.xml").write_text(libsbml.writeSBMLToString(self.document), "utf-8")
        return "model.xml"

    def at(self, time):
        spec = tarry.convert(self.file())
        spec["steps"][0] |= {"time": [0, time], "at": [time]}
        values = tarry.run(spec)["run"].values
        return {name: series[-1] for name, series in values.items()}


def test_reactions_move_amounts_and_conserve_their_total():
    model = Sbml(k=7).species(A=3, B=0).reaction("k*A", {"A": -1, "B": 2}, k=0.5)
    spec = tarry.convert(model.file())
    assert spec["parameters"] == {"cell": 2, "k": 7, "J1_k": 0.5}
    assert spec["conserve"] == {"2*A + B": 6}
    left = 3 * math.exp(-0.5 * 4 / 2)
    assert model.at(4) == approx({"A": left, "B": 6 - 2 * left})


def test_the_conserved_totals_give_one_steady_state():
    model = Sbml().species(E=1, S=2, C=0)
    model.reaction("cell*(E*S - C)", {"E": -1, "S": -1, "C": 1})
    spec = tarry.convert(model.file())
    spec["steps"].append({"name": "rest", "do": "steady", "from": "run"})
    (point,) = tarry.run(spec)["rest"].points
    assert point.state["C"] == approx(2 - math.sqrt(2))
    assert point.roots == approx([-2 * math.sqrt(2)])


def test_a_growing_compartment_dilutes():
    model = Sbml().species(A=3, B=1).reaction("1", {"A": 1}).rates(cell="1")
    assert model.at(2) == approx({"A_amount": 8, "cell": 4, "A": 2, "B": 0.5})


def test_an_algebraic_rule_is_solved():
    model = Sbml(x=2, y=1).rates(x="1")
    formula(model.model.createAlgebraicRule(), "y^3 + y - x")
    assert model.at(8)["y"] == approx(2)


def test_a_constraint_of_xppaut_is_solved():
    Path("dae.ode").write_text("x'=1\n0=y^3+y-x\nsolve y=1\ninit x=2\n@ total=8")
    assert tarry.run(tarry.convert("dae.ode"))["run"].values["y"][-1] == approx(2)


def test_initial_assignments_are_the_history():
    model = Sbml(x=None, c=None, y=None, z=None).rates(x="1").initial("x", "2*time")
    model.initial("c", "time").function("lag", "lambda(u, delay(u, 1))")
    values = model.rules(y="lag(lag(x^2))", z="delay(c, 2)").at(0.5)
    assert [values[name] for name in "xcyz"] == approx([0.5, 0, 9, -1.5])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - (2 - 3) - -4*-1", -2),
        ("-(2^2) + (-2)^2 + 2^(3^2)", 512),
        ("8/(4/2) - 1/(2*4)", 3.875),
        ("log(2, 8) + log10(100) + root(3, -8)", 3),
        ("quotient(-7, 2) + 10*rem(-7, 2)", -13),
        ("piecewise(1, 2 < 1, 2, xor(true, false), 3)", 2),
        ("factorial(4) + ceil(0.5) + max(1, 5, 2)", 30),
        ("arcsec(2)*3/pi + 1.5e-20*1e20", 2.5),
        ("!(1 < 2 && 2 < 1) + implies(false, false)", 2),
    ],
)
def test_mathml(text, value):
    assert Sbml(y=None).rules(y=text).at(1)["y"] == approx(value)


def test_names_give_way_only_where_a_spec_needs_them():
    model = Sbml(t=2, exp=3, sin=4, y=None).rules(y="t*exp*sin*exp(0)")
    with pytest.warns(tarry.TarryWarning, match="the spec calls this"):
        spec = tarry.convert(model.file())
    assert set(spec["parameters"]) == {"cell", "t_", "exp_", "sin"}
    with pytest.warns(tarry.TarryWarning, match="the spec calls this"):
        assert model.at(1)["y"] == 24


@pytest.mark.parametrize(
    ("event", "time", "value"),
    [
        ({"condition": "time >= 2"}, 2, 2),
        ({"condition": "time > 2"}, 2, 0),
        ({"condition": "time >= 200"}, 2, 0),
        ({"condition": "x > 1 && x < 3"}, 4, 1),
        ({"condition": "x > -1"}, 1, 0),
        ({"condition": "x > 1", "delay": "2"}, 2.5, 0),
        ({"condition": "x > 1", "delay": "2"}, 4, 1),
        ({"condition": "x > 1", "delay": "2", "early": False}, 4, 3),
        ({"condition": "x > -1", "delay": "2", "early": False, "at_start": True}, 4, 2),
    ],
)
def test_events(event, time, value):
    model = Sbml(x=0, y=0).rates(x="1").event(**event, y="x")
    assert model.at(time)["y"] == approx(value)


def clock():
    return Sbml(x=0, y=0).rates(x="1")


@pytest.mark.parametrize(
    ("model", "element", "cause"),
    [
        (clock().event("x == 1", y="1"), "event", "its trigger must be"),
        (clock().event("x > 0", y="1"), "event", "exactly at its threshold"),
        (clock().event("floor(x) >= 1", y="1"), "event", "moves in steps"),
        (clock().event("x > 1", "x", y="1"), "event", "not constant"),
        (clock().event("x > 1", y="2").event("y > 1", x="0"), "event", "may trigger"),
        (clock().event("x > 1", y="2").event("x > 1", y="3"), "event", "may coincide"),
        (clock().species(A=1).reaction("", {"A": 1}), "reaction", "no kinetic law"),
        (clock().rules(y="unknown"), "assignmentRule", 'no quantity "unknown"'),
        (clock().rules(y="y + 1"), "assignmentRule", "circle"),
        (Sbml(k=None), "parameter", "k has no value"),
    ],
)
def test_refusals_name_the_element_and_its_line(model, element, cause):
    with pytest.raises(tarry.SpecError, match=re.escape(cause)) as caught:
        tarry.convert(model.file())
    line = re.match(rf"model.xml:(\d+): {element} ", str(caught.value))[1]
    assert f"<{element} " in Path("model.xml").read_text().splitlines()[int(line) - 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html></html>", "no SBML model"),
        ("<sbml><model>", "model.xml:"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><sbml/>', "no XML entities"),
    ],
)
def test_what_is_not_sbml(text, cause):
    Path("model.xml").write_text(text)
    with pytest.raises(tarry.SpecError, match=cause):
        tarry.convert("model.xml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "windows-1252"])
def test_names_and_notes_stay_text(encoding, command):
    model = clock()
    model.model.setName('Müller", "steps": <b>')
    model.model.setNotes('<p xmlns="http://www.w3.org/1999/xhtml">a &lt; <b>b</b></p>')
    file = Path(model.file())
    file.write_bytes(file.read_text("utf-8").encode(encoding))
    spec = json.loads(command("convert", file).stdout)
    assert (spec["title"], spec["description"]) == ('Müller", "steps": <b>', "a < b")
    assert spec == tarry.convert(file)


def test_the_command_refuses_with_status_2(command):
    outcome = command("convert", Sbml(k=None).file())
    assert (outcome.returncode, outcome.stdout) == (2, "")
    assert "k has no value" in outcome.stderr
    with pytest.raises(tarry.SpecError, match="tarry convert model.xml"):
        tarry.run("model.xml")


def test_without_the_extra(monkeypatch):
    monkeypatch.setattr("tarry._converting.find_spec", lambda _: None)
    with pytest.raises(tarry.SpecError, match="pip install python-libsbml"):
        tarry.convert(clock().file())


def test_the_page_shows_what_its_model_becomes(command):
    (ode,), (spec,) = blocks("converting.md", "text"), blocks("converting.md", "json")
    Path("wright.ode").write_text(ode)
    assert json.loads(command("convert", "wright.ode").stdout) == json.loads(spec)
    for block in blocks("converting.md", "python"):
        names = {}
        exec(block, names)  # noqa: S102
    assert names["results"].point("rest.hopf.1").parameters["r"] == approx(math.pi / 2)
