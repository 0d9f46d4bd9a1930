"""The command `tarry` of the wheel.

It hands over to the program, except to convert SBML. It stands outside the package so
that it need not load NumPy.
"""

import os
import sys


def _is_sbml(path: str) -> bool:
    from tarry import _native

    return _native.is_sbml(os.fsencode(path))


def main() -> int:
    words = [word for word in sys.argv[1:] if word != "--"]
    if len(words) == 2 and words[0] == "convert" and _is_sbml(words[1]):
        from tarry._converting import print_converted

        return print_converted(words[1])
    program = os.path.join(os.path.dirname(__file__), "tarry", "bin", "tarry")
    os.execv(program, ["tarry", *sys.argv[1:]])
