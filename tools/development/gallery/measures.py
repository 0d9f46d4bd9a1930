"""The numbers of the gallery, read from the results and written as text."""

import math
from collections.abc import Iterable, Sequence

from convergence import FIRST, SECOND
from runs import Json, Run
from tori import unstable_torus

Values = dict[str, str]
KAPPAS = ("kappa1", "kappa2")


def listed(texts: Iterable[str]) -> str:
    return ", ".join(texts) or "none"


def places(points: Iterable[Json], *names: str, digits: int = 4) -> str:
    """Each point's value of one parameter, or its values of several in brackets."""
    form = "{}" if len(names) == 1 else "({})"
    return listed(
        form.format(listed(f"{point['parameters'][name]:.{digits}f}" for name in names))
        for point in points
    )


def hopf_period(point: Json) -> str:
    return f"{2 * math.pi / point['omega']:.3f}"


def peak(values: Sequence[float], abscissae: Sequence[float]) -> float:
    """The top of the parabola through the largest value and its two neighbours."""
    i = values.index(max(values))
    (x0, x1, x2), (y0, y1, y2) = abscissae[i - 1 : i + 2], values[i - 1 : i + 2]
    left, right = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
    bend = (right - left) / (x2 - x0)
    return y1 - (left + bend * (x1 - x0)) ** 2 / (4 * bend)


def homoclinic(run: Run, step: str) -> str:
    (end,) = run.special(step, "homoclinic")
    return places([end], "gamma", digits=6)


def five_steady_states(runs: dict[str, Run]) -> Values:
    branch, curves = runs["five_steady_states"], runs["five_steady_states_curves"]
    states = branch.points("five")
    values = {
        "five_count": str(len(states)),
        "five_stable": str(sum(state["unstable"] == 0 for state in states)),
        "five_folds": places(branch.special("rest", "fold"), "gamma"),
        "five_hopf": places(branch.special("rest", "hopf")[-1:], "gamma", digits=6),
        "five_homoclinic": homoclinic(branch, "cycles"),
        "five_bautin": places(curves.special("hopfs", "bautin"), "gamma", "m"),
    }
    for kind in ("cusp", "bogdanov_takens", "fold_hopf"):
        values[f"five_{kind}"] = places(curves.special("folds", kind), "gamma", "m")
    return values


def constant_production(runs: dict[str, Run]) -> Values:
    gentle, long = runs["threshold"], runs["threshold_long_period"]
    broken = runs["threshold_homoclinic"]
    orbits = long.points("cycles")
    periods = [orbit["period"] for orbit in orbits]
    return {
        "steep_homoclinic": homoclinic(runs["threshold_steep"], "cycles"),
        "gentle_hopfs": places(gentle.special("rest", "hopf"), "gamma"),
        "gentle_folds": places(gentle.special("cycles", "fold_of_cycles"), "gamma"),
        "long_left": f"{periods[0]:.3f}",
        "long_right": f"{periods[-1]:.3f}",
        "long_least": f"{min(periods):.3f}",
        "long_greatest": f"{peak(periods, [o['l2']['u'] for o in orbits]):.3f}",
        "long_hopf_periods": listed(map(hopf_period, long.special("rest", "hopf"))),
        "broken_left": f"{broken.points('upper')[0]['period']:.3f}",
        "broken_right": f"{broken.points('lower')[0]['period']:.3f}",
        "broken_upper": homoclinic(broken, "upper"),
        "broken_lower": homoclinic(broken, "lower"),
    }


def two_delays(runs: dict[str, Run]) -> Values:
    values = {}
    for name in ("bistable", "tori"):
        run = runs[f"two_delays_{name}"]
        hopfs = run.special("rest", "hopf")
        folds = run.special("cycles", "fold_of_cycles")
        values[f"{name}_hopfs"] = places(hopfs, "kappa1")
        values[f"{name}_l1"] = listed(f"{p['normal_form']['l1']:.2f}" for p in hopfs)
        values[f"{name}_folds"] = places(folds, "kappa1")
    tori = runs["two_delays_tori"]
    for name, branch in zip(("first", "second"), tori.steps["cycles"]["branches"]):
        points = [point for point in branch["special"] if point["type"] == "torus"]
        values[f"tori_{name}"] = places(points, "kappa1")
    values["tori_lowest"] = f"{min(o['min']['u'] for o in tori.points('cycles')):.4f}"
    return values | unstable_torus(tori)


def locked_orbits(run: Run, step: str) -> str:
    return listed(
        f"{orbit['period']:.4f} ({'saddle' if orbit['unstable'] else 'stable'})"
        for orbit in run.special(step, "mark")
    )


def resonances(runs: dict[str, Run]) -> Values:
    plane = runs["resonances"]
    values = {
        "hopf_hopfs": places(plane.special("hopfs", "hopf_hopf"), *KAPPAS),
        "three_orbits": locked_orbits(runs["tongue"], "locked"),
        "four_orbits": locked_orbits(runs["torus"], "across"),
    }
    for name, run, step in (("three", "tongue", "locked"), ("four", "torus", "across")):
        folds = runs[run].special(step, "fold_of_cycles")
        values[f"{name}_edges"] = places(folds, "kappa1")
    tongues = plane.steps["tongues"]
    ends = [b["points"][end] for b in tongues["branches"] for end in (0, -1)]
    tips = [tip for tip in plane.special("tori", "resonance") if tip["q"] >= 3]

    def is_followed(tip: Json) -> bool:
        place = [tip["parameters"][name] for name in KAPPAS]
        # The curve of a tongue 1:3 passes its tip at a distance.
        near, reach = (plane.points("tongues"), 0.02) if tip["q"] == 3 else (ends, 2e-3)
        return any(
            math.dist(place, [point["parameters"][name] for name in KAPPAS]) < reach
            for point in near
        )

    for name, wanted in (("followed", True), ("thin", False)):
        values[f"tongues_{name}"] = listed(
            f"{tip['p']}:{tip['q']} at {places([tip], *KAPPAS, digits=2)}"
            for tip in tips
            if is_followed(tip) == wanted
        )
    return values


def normal_form(run: Run) -> Values:
    (point,) = run.special("hopfs", "hopf_hopf")
    form = point["normal_form"]

    def first_slope(branch: Json) -> float:
        start, second = (p["parameters"] for p in branch["points"][:2])
        across, up = (float(second[name] - start[name]) for name in KAPPAS)
        return up / across

    predicted = sorted(up / across for across, up in form["torus_rays"])
    computed = sorted(map(first_slope, run.steps["tori"]["branches"]))
    return {
        "form_omegas": f"{point['omega1']:.6f}, {point['omega2']:.6f}",
        "form_coefficients": f"{form['theta']:.6f}, {form['delta']:.6f}",
        "form_predicted": listed(f"{slope:.4f}" for slope in predicted),
        "form_computed": listed(f"{slope:.4f}" for slope in computed),
    }


def simulations(runs: dict[str, Run]) -> Values:
    values = {}
    for name, problem in (("first", FIRST), ("second", SECOND)):
        (point,) = runs[problem.name].steps["run"]["breaking_points"]
        values[f"{name}_point"] = f"{point['t']:.9f}, of order {point['order']}"
    for step, result in runs["winston"].steps.items():
        values[f"winston_{step}"] = f"{result['values']['u'][-1]:.6f}"
    capped = runs["advance"].steps
    lowest = min(min(result["values"]["u"]) for result in capped.values())
    values["advance_lowest"] = f"{lowest:.2f}"
    values["advance_time"] = f"{capped['from 2']['section']['t'][0]:.4f}"
    return values


def other_forms(runs: dict[str, Run]) -> Values:
    values = {}
    for name in ("differentiated", "penalised"):
        errors = runs[f"threshold_{name}"].steps["run"]["section"]["values"][0]
        values[f"{name}_error"] = f"{max(map(abs, errors[-10:])):.0e}"
    for name in ("penalised", "rescaled"):
        hopfs = runs[f"threshold_{name}"].special("rest", "hopf")
        values[f"{name}_hopfs"] = places(hopfs, "gamma")
    exponents = runs["threshold_differentiated"].steps["rest"]["lyapunov"]
    (weak,) = runs["threshold_penalised"].points("weak")
    values["false_exponents"] = listed(f"{x:.3f}" for x in exponents)
    values["weak_roots"] = listed(f"{root[0]:.3g}" for root in weak["roots"][:2])
    return values


def measure_all(runs: dict[str, Run]) -> Values:
    return (
        five_steady_states(runs)
        | constant_production(runs)
        | two_delays(runs)
        | resonances(runs)
        | normal_form(runs["hopf_hopf"])
        | simulations(runs)
        | other_forms(runs)
    )
