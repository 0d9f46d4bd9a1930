"""The JSON Schema says of specs what the program's own reader says."""

import json
import os
import re
import subprocess
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jsonschema  # type: ignore[import-untyped, import-not-found, unused-ignore]

ROOT = Path(__file__).resolve().parents[2]
Json = dict[str, Any]
# So unlike any word that the reader answers with all those that it knows.
UNKNOWN = "qqqqqqqqqqqqqqqq"
STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//.*')


def tarry(*arguments: str, given: str = "") -> subprocess.CompletedProcess[str]:
    command = [os.environ["TARRY_PROGRAM"], *arguments]
    return subprocess.run(
        command, input=given, capture_output=True, encoding="utf-8", check=False
    )


SCHEMA = json.loads(tarry("schema").stdout)
DEFINITIONS = SCHEMA["definitions"]
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
STEADY: Json = {"do": "steady", "guess": {"u": 0}}
BRANCH: Json = STEADY | {"vary": {"a": [1, 2]}}
ORBITS: Json = {"do": "periodic", "from": "rest.hopf", "vary": {"a": [1, 2]}}
RUN: Json = {"do": "simulate", "history": {"u": 1}, "time": [0, 1]}
SWEEP: Json = {"do": "sweep", "over": {"a": [1, 2, 3]}, "each": STEADY}


def spec_with(step: Json = STEADY, **keys: Any) -> Json:
    return {
        "parameters": {"a": 1, "b": 1},
        "equations": {"u": "-a*u(t - b)"},
        "steps": [{"name": "rest"} | BRANCH, {"name": "second"} | step],
    } | keys


def words_offered(spec: Json) -> set[str]:
    """What the reader proposes in place of the unknown word."""
    errors = tarry("check", "-", given=json.dumps(spec)).stderr
    (words,) = re.findall(f'"{UNKNOWN}".*? Use (.*)\\.$', errors, re.MULTILINE)
    return set(re.split(", | or ", words))


def resolved(schema: Json) -> Json:
    name = schema.get("$ref", "").rpartition("/")[2]
    return dict(DEFINITIONS[name]) if name else schema


def objects_with_keys() -> Iterator[tuple[Json, Json]]:
    """Each object of the schema, with a spec that has an unknown key there."""
    odd = {UNKNOWN: 1}
    yield SCHEMA, spec_with(**{UNKNOWN: STEADY})
    for kind in DEFINITIONS["do"]["enum"]:
        yield DEFINITIONS[f"{kind}_step"], spec_with({"do": kind} | odd)
    for kind in DEFINITIONS["plot_kind"]["enum"]:
        yield DEFINITIONS[f"{kind}_plot"], spec_with(plots=[{"plot": kind} | odd])
    yield DEFINITIONS["mesh"], spec_with(ORBITS | {"mesh": odd})
    yield DEFINITIONS["section"], spec_with(RUN | {"section": odd})
    yield DEFINITIONS["jump"], spec_with(RUN | {"jumps": [odd]})
    yield DEFINITIONS["index"], spec_with(indices={"k": {"from": 0, "to": 1} | odd})
    yield DEFINITIONS["table"], spec_with(tables={"f": odd})
    yield SCHEMA["properties"]["symmetry"], spec_with(symmetry=odd)
    yield DEFINITIONS["implicit_delay"], spec_with(delays={"c": {"guess": 1} | odd})


class Schema(unittest.TestCase):
    def assert_both_say(self, is_valid: bool, spec: Json) -> None:
        with self.subTest(spec=spec):
            checked = tarry("check", "-", given=json.dumps(spec))
            self.assertEqual(checked.returncode == 0, is_valid, checked.stderr)
            self.assertEqual(VALIDATOR.is_valid(spec), is_valid)

    def test_it_is_a_schema_and_describes_every_key(self) -> None:
        jsonschema.Draft7Validator.check_schema(SCHEMA)
        for owner in [SCHEMA, *DEFINITIONS.values()]:
            for key, value in owner.get("properties", {}).items():
                self.assertIn("description", resolved(value), key)

    def test_the_bundled_problems_fit(self) -> None:
        files = list((ROOT / "problems" / "bundled").glob("*.json"))
        self.assertGreater(len(files), 20)
        for file in files:
            with self.subTest(file.name):
                text = file.read_text(encoding="utf-8")
                VALIDATOR.validate(json.loads(STRING_OR_COMMENT.sub(r"\1", text)))

    def test_it_has_the_readers_keys(self) -> None:
        for owner, spec in objects_with_keys():
            with self.subTest(owner["description"]):
                self.assertEqual(set(owner["properties"]), words_offered(spec))
                self.assertFalse(owner["additionalProperties"])
        delays = (DEFINITIONS[f"{kind}_delay"] for kind in ("threshold", "implicit"))
        keys = {key for delay in delays for key in delay["required"]}
        self.assertEqual(keys, words_offered(spec_with(delays={"c": {UNKNOWN: 1}})))

    def test_it_has_the_readers_keywords(self) -> None:
        def of(owner: str, key: str) -> Json:
            return resolved(DEFINITIONS[owner]["properties"][key])

        for choice, spec in [
            (of("work", "do"), spec_with({"do": UNKNOWN})),
            (of("plot", "plot"), spec_with(plots=[{"plot": UNKNOWN}])),
            (of("diagram_plot", "orbits"), spec_with(plots=[{"orbits": UNKNOWN}])),
            (of("simulate_step", "method"), spec_with(RUN | {"method": UNKNOWN})),
            (of("curve_step", "of"), spec_with({"do": "curve", "of": UNKNOWN})),
            (
                of("steady_step", "linearisation"),
                spec_with(STEADY | {"linearisation": UNKNOWN}),
            ),
            (
                of("sweep_step", "each")["properties"]["do"],
                spec_with(SWEEP | {"each": {"do": UNKNOWN}}),
            ),
        ]:
            with self.subTest(choice["description"]):
                self.assertEqual(set(choice["enum"]), words_offered(spec))

    def test_it_has_the_readers_limits(self) -> None:
        manifold: Json = {"do": "manifold", "from": "rest", "near": {"a": 1}}
        explore = BRANCH | {"do": "explore"}
        for step, key in [
            (BRANCH, "max_points"),
            (BRANCH, "roots"),
            (ORBITS, "dummy_delays"),
            (explore, "depth"),
            (explore, "budget"),
            (manifold | {"section": {"when": "u"}}, "runs"),
            (RUN, "lyapunov"),
        ]:
            limits = resolved(DEFINITIONS[f"{step['do']}_step"]["properties"][key])
            for end, beyond in (("minimum", -1), ("maximum", 1)):
                self.assert_both_say(True, spec_with(step | {key: limits[end]}))
                outside = step | {key: limits[end] + beyond}
                self.assert_both_say(False, spec_with(outside))

    def test_both_take_the_same_specs(self) -> None:
        for spec in [
            spec_with() | {"$schema": "spec.schema.json"},
            spec_with(SWEEP, plots=[{"y": "u"}]),
            spec_with(BRANCH | {"mark": {"a": ["pi/2", 1]}, "max_points": "2*5"}),
            spec_with(delays={"c": {"solves": "c - 1"}}),
        ]:
            self.assert_both_say(True, spec)
        for spec in [
            spec_with() | {"$schema": []},
            spec_with(steps=[]),
            spec_with(steps=[STEADY]),
            spec_with(STEADY | {"time": [0, 1]}),
            spec_with(STEADY | {"name": "a.b"}),
            spec_with(STEADY | {"vary": {"a": [1]}}),
            spec_with(SWEEP | {"each": STEADY | {"name": "cell"}}),
            spec_with(plots=[{"z": "u"}]),
            spec_with(delays={"c": {"speed": 1}}),
        ]:
            self.assert_both_say(False, spec)


if __name__ == "__main__":
    unittest.main()
