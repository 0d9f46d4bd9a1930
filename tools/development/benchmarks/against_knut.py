"""Orbits with constant delays, against the whole process of Knut."""

import shutil
import struct
from collections.abc import Iterator
from pathlib import Path

from branch_race import Coordinates, Place, largest_multiplier, race
from comparison import Comparison
from processes import PEERS, execute, find_program, repeated
from workloads import Json

TARGET = 20
MODEL = "mackey_glass.vf"
TOLERANCES = {"epsc": 1e-8, "epsr": 1e-8, "epsk": 1e-9}
ITERATIONS = {"nitc": 12, "nitr": 12, "nitk": 12}
# Knut asks for the mesh of a torus even where there is none.
MESH = {"nint": 40, "ndeg": 4, "nint1": 12, "nint2": 12, "ndeg1": 4, "ndeg2": 4}


def steps(count: int, least: float, first: float, most: float) -> Json:
    return {
        "steps": count,
        "dsmin": least,
        "ds": first,
        "dsstart": first,
        "dsmax": most,
    }


def start(run: str, point: str) -> Json:
    return {"input": f"{run}.mat", "fromtype": point, "label": 1}


COMMON: Json = {
    **TOLERANCES,
    **ITERATIONS,
    **MESH,
    "sysname": MODEL,
    "compile": 0,
    "stab": 1,
    "nmul": 5,
    "nderi": 8,
    "curvature": 0.25,
    "npr": 10,
    "iad": 3,
    "cp": "tau",
    "cpmin": -100,
    "cpmax": 100,
    "switch": "NX",
}
ORBITS = start("rest", "NS") | steps(200, 0.001, 0.01, 0.05)
ORBITS |= {"pointtype": "DDE_AUT_HOPF_SW", "parx": "T", "cpmax": 2}
RUNS: dict[str, Json] = {
    "rest": {"input": "", "fromtype": "NX", "label": 0, "pointtype": "DDE_LC", "iad": 0}
    | steps(10, 0.01, 0.01, 0.01),
    "orbits_40": ORBITS,
    "orbits_400": ORBITS | {"nint": 400},
    "doubling_curve": start("orbits_40", "PD")
    | steps(50, 0.1, 0.1, 0.1)
    | {"pointtype": "DDE_AUT_PD", "cp": "n", "parx": "T,tau"},
}


def orbit_coordinates(point: Json) -> Place:
    return point["parameters"]["tau"], point["period"], largest_multiplier(point)


def curve_coordinates(point: Json) -> Place:
    return point["parameters"]["tau"], point["period"], point["parameters"]["n"]


COORDINATES: dict[str, Coordinates] = {
    "orbits_40": orbit_coordinates,
    "orbits_400": orbit_coordinates,
    "doubling_curve": curve_coordinates,
}


def read_matrices(path: Path) -> dict[str, list[list[complex]]]:
    """The columns of each matrix of doubles in a MAT-file of level 4."""
    data = path.read_bytes()
    matrices = {}
    header = struct.Struct("5i")
    offset = 0
    while offset < len(data):
        _, rows, columns, is_complex, name_size = header.unpack_from(data, offset)
        offset += header.size + name_size
        name = data[offset - name_size : offset].split(b"\0")[0].decode()
        size = rows * columns
        numbers = struct.unpack_from(f"{size * (1 + is_complex)}d", data, offset)
        offset += 8 * len(numbers)
        entries = list(map(complex, numbers[:size], numbers[size:] or [0] * size))
        matrices[name] = [entries[k * rows : (k + 1) * rows] for k in range(columns)]
    return matrices


def read_points(name: str) -> Iterator[Json]:
    """The orbits of a run, in the form of Tarry's results."""
    matrices = read_matrices(Path(f"{name}.mat"))
    for k in range(int(matrices["knut_npoints"][0][0].real)):
        period, tau, n = (value.real for value in matrices["knut_par"][k][:3])
        multipliers = sorted(matrices["knut_mul"][k], key=abs, reverse=True)
        multipliers.remove(min(multipliers, key=lambda value: abs(value - 1)))
        yield {
            "parameters": {"tau": tau, "n": n},
            "period": period,
            "multipliers": [[value.real, value.imag] for value in multipliers],
        }


def run_knut(program: str, name: str) -> float:
    """The milliseconds of a run, after making the one that it starts from."""
    settings = COMMON | RUNS[name] | {"output": f"{name}.mat"}
    earlier = Path(settings["input"])
    if not earlier.exists():
        run_knut(program, earlier.stem)
    attributes = " ".join(f'{key}="{value}"' for key, value in settings.items())
    Path("run.knut").write_text(
        f'<?xml version="1.0"?>\n<knut version="5"><branch {attributes}/></knut>\n'
    )
    return execute(program, "-c", "run.knut").milliseconds


def compare(name: str) -> Iterator[Comparison]:
    program = find_program("KNUT")
    shutil.copy(PEERS / MODEL, MODEL)
    milliseconds = min(repeated(lambda: run_knut(program, name)))
    theirs = [COORDINATES[name](point) for point in read_points(name)]
    yield race(name, "Knut", milliseconds, theirs, COORDINATES[name], TARGET)
