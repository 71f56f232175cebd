"""Adaptive, enriched finite elements for the Schrödinger and Poisson equations.

>>> import pumice
>>> pumice.solve(nucleus=["H 0 0 -1", "H 0 0 1"], tolerance=1e-6).eigenvalues.round(5)
array([-1.10263])
"""

from ._callbacks import Differentiable
from ._errors import Error, InputError, LimitError, LimitWarning, OutOfMemoryError, OutputError, SolverError
from ._library import version as _version
from ._mesh import Mesh
from ._solution import DENSITY, Solution
from ._solve import load, solve
from ._source import source_code
from ._steps import KEEP, SPLIT, Steps

__version__: str = _version()

__all__ = [
    "DENSITY", "KEEP", "SPLIT", "Differentiable", "Error", "InputError", "LimitError", "LimitWarning", "Mesh",
    "OutOfMemoryError", "OutputError", "Solution", "SolverError", "Steps", "load", "solve", "source_code",
]
