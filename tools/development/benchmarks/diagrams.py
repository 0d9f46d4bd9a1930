"""Whole diagrams of well-known models, against an earlier build of Tarry."""

from collections.abc import Iterator

import workloads
from comparison import Comparison
from processes import find_program
from timed_run import run_once
from workloads import Json, spec

TARGET = 5


def exploring(model: Json, start: Json, **vary: list[float]) -> Json:
    return spec(model, {"name": "all", "do": "explore", "vary": vary} | start)


def neuron(own: int, other: int) -> Json:
    x, y = f"x{own}", f"y{own}"
    drive = f"c*atan(x{other}(t - tau))"
    return {x: f"-{x}^3 + (a + 1)*{x}^2 - a*{x} - {y} + {drive}", y: f"b*{x} - g*{y}"}


# After Belair and Mackey (1987).
PLATELETS: Json = {
    "parameters": {"gam": 12, "f0": 27000, "n": 2.2, "theta": 0.04, "Tm": 9, "Ts": 10},
    "define": {"b(x)": "f0*theta^n*x/(theta^n + x^n)"},
    "equations": {"P": "-gam*P + b(P(t - Tm)) - b(P(t - Tm - Ts))*exp(-gam*Ts)"},
}
# After Geva-Zatorsky and others (2006).
P53: Json = {
    "parameters": {"bx": 0.9, "ak": 1.4, "k": 1e-4, "by": 1.2, "ay": 0.8, "tau": 0.3},
    "equations": {"x": "bx - ak*y*x/(x + k)", "y": "by*x(t - tau) - ay*y"},
}
# After Belair, Mackey and Mahaffy (1995).
RED_CELLS: Json = {
    "parameters": {"gam": 0.01, "T": 3, "a": 15600, "K": 0.0382, "r": 6.96}
    | {"k": 6.65, "c": 0.0031, "nu": 50},
    "equations": {
        "M": "c*E(t - T) - gam*M - c*exp(-gam*nu)*E(t - T - nu)",
        "E": "a/(1 + K*M^r) - k*E",
    },
}
# After Buric and Todorovic (2003).
NEURONS: Json = {
    "parameters": {"a": 0.25, "b": 0.02, "g": 0.02, "c": 0.3, "tau": 1},
    "equations": neuron(1, 2) | neuron(2, 1),
}

DIAGRAMS = {
    "diagram_threshold": exploring(
        spec(workloads.THRESHOLD, m=2.35),
        {"search": {"u": [0.01, 5]}},
        gamma=[0.8, 3],
        m=[1.9, 3.5],
    ),
    "diagram_platelets": exploring(
        PLATELETS, {"search": {"P": [0.1, 50]}}, Tm=[0.1, 10]
    ),
    "diagram_p53": exploring(P53, {"guess": {"x": 0.4, "y": 0.6}}, tau=[0, 2]),
    "diagram_red_cells": exploring(
        RED_CELLS,
        {"search": {"M": [0.1, 10], "E": [1, 3000]}},
        gam=[0.001, 0.3],
        T=[1, 8],
    ),
    "diagram_neurons": exploring(
        NEURONS,
        {"guess": dict.fromkeys(NEURONS["equations"], 0)},
        tau=[0, 30],
        c=[0.1, 0.6],
    ),
}


def against_earlier(name: str) -> Iterator[Comparison]:
    earlier = run_once(DIAGRAMS[name], program=find_program("EARLIER_TARRY"))
    now = run_once(DIAGRAMS[name])
    what = f"earlier, {len(earlier.points)} points / now, {len(now.points)}"
    yield Comparison(what, earlier.milliseconds, now.milliseconds, least=TARGET)
