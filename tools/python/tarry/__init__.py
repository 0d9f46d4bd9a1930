"""Continuation and bifurcation analysis of delay differential equations.

>>> import tarry
>>> results = tarry.run("threshold")
>>> results["rest"].special[0].label
'rest.hopf.1'
"""

from . import _native
from ._converting import convert
from ._errors import FolderError, Interrupted, RunError, SpecError, TarryWarning
from ._records import Branch, Point, Step, Trajectory
from ._results import Results, examples, load, run

__version__ = _native.version

__all__ = [
    "Branch",
    "FolderError",
    "Interrupted",
    "Point",
    "Results",
    "RunError",
    "SpecError",
    "Step",
    "TarryWarning",
    "Trajectory",
    "convert",
    "examples",
    "load",
    "run",
]

# Tracebacks and pickles then use the public names, which last.
for _name in __all__:
    globals()[_name].__module__ = __name__
