"""The specs that are timed. In each, only the last step counts."""

import json
from pathlib import Path
from typing import Any

Json = dict[str, Any]

MACKEY_GLASS: Json = {
    "parameters": {"tau": 0.2, "n": 10},
    "equations": {"x": "2*x(t - tau)/(1 + x(t - tau)^n) - x"},
}
TWO_DELAYS: Json = {
    "parameters": {"k1": 1, "k2": 2.3, "gamma": 4.75, "a1": 1.3, "a2": 6}
    | {"c1": 1, "c2": 1},
    "equations": {"u": "-gamma*u - k1*u(t - a1 - c1*u) - k2*u(t - a2 - c2*u)"},
}
THRESHOLD: Json = {
    "parameters": {"gamma": 1, "m": 2, "beta": 1.4, "mu": 0.2, "a": 1},
    "define": {"V(x)": "(0.1 + 2*x^m)/(1 + x^m)"},
    "delays": {"tau": {"speed": "V(u)", "distance": "a"}},
    "equations": {"u": "beta*exp(-mu*tau)*V(u)/V(u(t - tau)) - gamma*u"},
}


def spec(model: Json, *steps: Json, **parameters: float) -> Json:
    values = model["parameters"] | parameters
    return model | {"parameters": values, "steps": list(steps), "plots": []}


def changed(original: Json, **keys: object) -> Json:
    """The spec with these keys in its last step."""
    *earlier, last = original["steps"]
    return original | {"steps": [*earlier, last | keys]}


def mesh(intervals: int, degree: int) -> Json:
    return {"intervals": intervals, "degree": degree}


def rest(guess: Json, **vary: list[float]) -> Json:
    return {"name": "rest", "do": "steady", "guess": guess, "vary": vary}


def cycles(degree: int, **vary: list[float]) -> Json:
    start = {"name": "cycles", "do": "periodic", "from": "rest.hopf.1"}
    return start | {"vary": vary, "mesh": mesh(40, degree)}


def curve(start: str, max_step: float, **vary: list[float]) -> Json:
    step = {"name": "curve", "do": "curve", "from": start}
    return step | {"vary": vary, "max_step": max_step}


def simulation(history: Json, end: float) -> Json:
    step = {"name": "run", "do": "simulate"}
    return step | {"history": history, "time": [0, end], "at": [end]}


def forced_and_autonomous() -> tuple[Json, Json]:
    """Branches of Mackey-Glass orbits on the same mesh, with and without a forcing."""
    equations = {"x": MACKEY_GLASS["equations"]["x"] + " + 0.3*cos(3*t)"}
    step: Json = {"name": "cycles", "do": "periodic", "guess": {"x": 1}}
    step |= {"vary": {"tau": [0.1, 2]}, "mesh": mesh(40, 4)}
    return spec(MACKEY_GLASS | {"equations": equations}, step), ORBITS["constant"]


def milling_chart(side: int) -> Json:
    bundled = Path(__file__).resolve().parents[3] / "problems" / "bundled"
    milling = json.loads((bundled / "milling.json").read_text(encoding="utf-8"))
    over = {"rpm": [7000, 25000, side], "depth": [0.2, 10, side]}
    return spec(milling, milling["steps"][-1] | {"over": over})


MACKEY_GLASS_REST = rest({"x": 1}, tau=[0.1, 1])
TWO_DELAYS_REST = rest({"u": 0}, k1=[0, 5])

# A branch of orbits for each kind of delay.
ORBITS = {
    "constant": spec(MACKEY_GLASS, MACKEY_GLASS_REST, cycles(4, tau=[0.1, 2])),
    "state_dependent": spec(TWO_DELAYS, TWO_DELAYS_REST, cycles(4, k1=[0, 6])),
    "threshold": spec(
        THRESHOLD, rest({"u": 1}, gamma=[0.5, 3]), cycles(4, gamma=[0.5, 2])
    ),
}

# The steps are bounded so that Tarry and the peer take about as many points.
AGAINST_PEERS = {
    "orbits_40": changed(ORBITS["constant"], max_step=0.016),
    "orbits_400": changed(ORBITS["constant"], max_step=0.016, mesh=mesh(400, 4)),
    "doubling_curve": spec(
        MACKEY_GLASS,
        MACKEY_GLASS_REST,
        cycles(4, tau=[0.1, 1.4]),
        curve("cycles.period_doubling.1", 0.1, tau=[0.5, 3], n=[10, 15])
        | {"mesh": mesh(40, 4)},
    ),
    "state_dependent_orbits": spec(
        TWO_DELAYS, TWO_DELAYS_REST, cycles(5, k1=[0, 10]) | {"max_step": 0.15}
    ),
    "steady_roots": spec(
        TWO_DELAYS, rest({"u": 0}, k1=[0, 14]) | {"max_step": 0.14, "roots": 20}
    ),
    "hopf_curve": spec(
        TWO_DELAYS, TWO_DELAYS_REST, curve("rest.hopf.1", 0.1, k1=[0, 14], k2=[0, 5])
    ),
    "torus_curve": spec(
        TWO_DELAYS,
        rest({"u": 0}, k1=[0, 3.5]),
        cycles(5, k1=[0, 3.8]),
        curve("cycles.torus.1", 0.04, k1=[0, 6], k2=[2.93, 3.32])
        | {"mesh": mesh(40, 5)},
        k2=3,
    ),
    "simulate_constant": spec(MACKEY_GLASS, simulation({"x": 0.5}, 1000), tau=1),
    "simulate_state_dependent": spec(
        TWO_DELAYS, simulation({"u": 0.1}, 200), k1=4.44, k2=3
    ),
}

ON_TWO_THREADS = {
    "threads_sweep": spec(
        MACKEY_GLASS,
        {
            "name": "chart",
            "do": "sweep",
            "over": {"tau": [0.5, 2, 20], "n": [6, 12, 20]},
            "each": {"do": "simulate", "history": {"x": 0.5}, "time": [0, 500]},
        },
    ),
    # A branch of orbits from each of six Hopf points.
    "threads_branches": spec(
        MACKEY_GLASS,
        rest({"x": 1}, tau=[0.1, 9]),
        cycles(4, tau=[0.1, 9]) | {"from": "rest.hopf", "mesh": mesh(200, 4)},
    ),
}


def ring(size: int, rate: str, **parameters: float) -> Json:
    """A model in which each variable {x} is driven by the one {before} it."""
    names = [f"x{k}" for k in range(size)]
    equations = {
        name: rate.format(x=name, before=names[k - 1]) for k, name in enumerate(names)
    }
    return {"parameters": parameters, "equations": equations}


def ring_roots(size: int) -> Json:
    """The ten rightmost roots of a ring of neurons, which is stable at any size."""
    model = ring(size, "a*tanh({before}(t - tau)) - {x}", a=0.9, tau=1)
    guess = dict.fromkeys(model["equations"], 0)
    return spec(model, {"name": "rest", "do": "steady", "guess": guess, "roots": 10})


def ring_orbit(size: int) -> Json:
    """Mackey-Glass oscillators in step, so that the orbit is the same at any size."""
    rate = "2*{x}(t - tau)/(1 + {x}(t - tau)^10) - {x} + c*({before} - {x})"
    model = ring(size, rate, c=0.2, tau=0.7)
    run = simulation(dict.fromkeys(model["equations"], 0.5), 100)
    orbit = {"name": "orbit", "do": "periodic", "from": "run", "mesh": mesh(40, 4)}
    return spec(model, run, orbit)


# Epstein and Luo's Oregonator, and Bocharov, Marchuk and Romanyukha's hepatitis B.
OREGONATOR: Json = {
    "parameters": {"k1": 1.34, "k2": 1.6e9, "k3": 8000, "k4": 4e7}
    | {"A": 0.06, "B": 0.06, "tau": 0.15},
    "equations": {
        "x": "k1*A*y - k2*x*y(t - tau) + k3*B*x - 2*k4*x^2",
        "y": "-k1*A*y - k2*x*y(t - tau) + k3*B*x",
    },
}
HEPATITIS: Json = {
    "parameters": {"cells": 0.5e-12},
    "define": {"xi": "1 - m/cells"},
    "equations": {
        "V": "83*C + 5*6.6e14*C*E - 3e11*V*F - 0.4*V - 2.5e7*V*(cells - C - m)",
        "C": "2.3e9*V*(cells - C - m) - 6.6e14*C*E - 0.052*C",
        "m": "6.6e14*C*E + 0.052*C - 0.15*m",
        "M": "9.4e-6*V - 1.2*M",
        "HE": "2.7e16*(2*xi*M(t - 0.6)*HE(t - 0.6) - M*HE) - 5.3e27*M*HE*E"
        " + 1e-18 - HE",
        "HB": "2.7e16*(2*xi*M(t - 0.6)*HB(t - 0.6) - M*HB) - 8e28*M*HB*B + 1e-19 - HB",
        "E": "5.3e33*(16*xi*M(t - 2)*HE(t - 2)*E(t - 2) - M*HE*E) - 1.6e14*C*E"
        " + 0.4*(1e-18 - E)",
        "B": "8e32*(16*xi*M(t - 2)*HB(t - 2)*B(t - 2) - M*HB*B) + 0.1*(1e-18 - B)",
        "P": "5.1e30*xi*M(t - 3)*HB(t - 3)*B(t - 3) + 0.4*(4.3e-22 - P)",
        "F": "0.85e7*P - 8.6e11*F*V - 0.043*F",
    },
}
INFECTION: Json = {"V": 2.9e-16, "C": 0, "m": 0, "M": 0, "HE": 1e-18, "HB": 1e-19} | {
    "E": 1e-18,
    "B": 1e-18,
    "P": 4.3e-22,
    "F": 0.85e7 * 4.3e-22 / 0.043,
}
STIFF = {
    "oregonator": spec(OREGONATOR, simulation({"x": 1e-10, "y": 1e-5}, 100.5)),
    "hepatitis": spec(HEPATITIS, simulation(INFECTION, 130)),
}


def diffusing(cells: int, growth: str, **parameters: float) -> Json:
    """A population on an interval with closed ends."""
    spread = "u[max(k - 1, 0)] - 2*u[k] + u[min(k + 1, cells - 1)]"
    return {
        "parameters": {"D": 0.05, "cells": cells} | parameters,
        "indices": {"k": {"from": 0, "to": "cells - 1"}},
        "equations": {"u[k]": f"D*(cells/pi)^2*({spread}) + r*u[k]*({growth})"},
    }


def diffusion_branch(cells: int) -> Json:
    """Hutchinson's uniform state, through the Hopf points of four modes."""
    model = diffusing(cells, "1 - u[k](t - 1)", r=1.2)
    return spec(model, rest({"u[k]": 1}, r=[1, 2]))


def diffusion_curve(cells: int) -> Json:
    """A Hopf curve with l1, in an uneven habitat."""
    growth = "1 + 0.3*cos(pi*(k + 0.5)/cells) - h*u[k] - u[k](t - 1)"
    return spec(
        diffusing(cells, growth, r=1.2, h=0.1),
        rest({"u[k]": 1}, r=[1, 1.7]) | {"max_step": 0.1},
        curve("rest.hopf.1", 0.04, r=[1, 3], h=[0, 0.3]),
    )


def hutchinson(cells: int) -> Json:
    """With diffusion, from an uneven start to its uniform oscillation."""
    model = diffusing(cells, "1 - u[k](t - 1)", r=1.8)
    return spec(model, simulation({"u[k]": "1 + 0.5*cos(pi*(k + 0.5)/cells)"}, 20))
