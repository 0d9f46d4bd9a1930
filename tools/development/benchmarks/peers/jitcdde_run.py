"""Takes a model, its history and the end. Prints the seconds and the last value.

Compilation is not timed.
"""

import importlib
import sys
import time

TOLERANCE = 1e-10
REPEATS = 3

# It has no types, and the linters run without it.
peer = importlib.import_module("jitcdde")


def main(name: str, history: float, end: float) -> None:
    t, u = peer.t, peer.y(0)
    if name == "simulate_constant":
        lagged = peer.y(0, t - 1)
        rate, longest_delay = 2 * lagged / (1 + lagged**10) - u, 1
    else:
        rate = -4.75 * u - 4.44 * peer.y(0, t - 1.3 - u) - 3 * peer.y(0, t - 6 - u)
        longest_delay = 10
    solver = peer.jitcdde([rate], max_delay=longest_delay, verbose=False)
    solver.compile_C(simplify=False)

    def run() -> tuple[float, float]:
        solver.purge_past()
        solver.constant_past([history])
        solver.set_integration_parameters(
            atol=TOLERANCE, rtol=TOLERANCE, first_step=1e-6, min_step=1e-14
        )
        # The history's slope is made to meet the equation within a negligible time.
        solver.adjust_diff(shift_ratio=1e-10)
        before = time.process_time()
        (value,) = solver.integrate(end)
        return time.process_time() - before, value

    print(*min(run() for _ in range(REPEATS)))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]), float(sys.argv[3]))
