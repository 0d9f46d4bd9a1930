"""Specs from the models of other programs."""

import json
import os
import sys
import warnings
from importlib.util import find_spec
from typing import Any

from . import _native
from ._errors import SpecError, TarryWarning


def _converted(path: str) -> tuple[dict[str, Any], list[str]]:
    name = os.fsencode(path)
    if not _native.is_sbml(name):
        text, doubts = _native.convert(name)
        return json.loads(text), doubts
    if find_spec("libsbml") is None:
        raise SpecError(
            f'{_native.printable(name)}: reading SBML needs Tarry\'s extra "sbml". '
            "Add it with: pip install python-libsbml"
        )
    from ._sbml import document

    return document.convert(path)


def convert(model: str | os.PathLike[str]) -> dict[str, Any]:
    """The spec for an XPPAUT or SBML file, which `run` takes.

    SpecError has a line for each thing that cannot be converted.
    """
    spec, doubts = _converted(os.fspath(model))
    for doubt in doubts:
        warnings.warn(doubt, TarryWarning, stacklevel=2)
    return spec


def print_converted(path: str) -> int:
    """Does what `tarry convert` does, and returns its exit status."""
    try:
        spec, doubts = _converted(path)
    except SpecError as error:
        print(error, file=sys.stderr)
        return 2
    for doubt in doubts:
        print(f"warning: {doubt}", file=sys.stderr)
    print(json.dumps(spec, indent=2))
    return 0
