"""Local Fourier analysis of multigrid methods, checked against real matrices.

>>> import lfakit
>>> round(lfakit.Case("poisson-2d", smoother="jacobi", omega=0.8).smoothing().factor, 6)
0.6
"""

from . import results
from ._case import Case, cases, recompute, run
from ._native import ComputationError, InputError, __version__
from ._progress import progress
from ._results import Field, InputWarning, Record, Result
from ._stencils import stencil_from_matrix

__all__ = [
    "Case",
    "ComputationError",
    "Field",
    "InputError",
    "InputWarning",
    "Record",
    "Result",
    "__version__",
    "cases",
    "progress",
    "recompute",
    "results",
    "run",
    "stencil_from_matrix",
]
