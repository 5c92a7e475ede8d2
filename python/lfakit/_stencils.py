"""The stencil of a matrix that was assembled elsewhere."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import InputError

#: A matrix's shape, and the rows, columns and values of its entries.
Entries = tuple[tuple[int, ...], NDArray[Any], NDArray[Any], NDArray[Any]]


def _petsc_entries(matrix: Any) -> Entries:
    kind = matrix.getType() if hasattr(matrix, "getType") else "aij"
    if kind is None:
        raise InputError("this PETSc matrix has no type and no entries yet")
    try:
        # SBAIJ stores one triangle. Without a second matrix, `convert` would change the user's.
        whole = matrix.convert("aij", type(matrix)()) if "sbaij" in kind else matrix
        starts, columns, values = whole.getValuesCSR()
    except RuntimeError as error:
        raise InputError(f"PETSc cannot list the entries of this `{kind}` matrix; it must be assembled") from error
    size = tuple(matrix.getSize())
    if len(starts) - 1 != size[0]:
        raise InputError(f"this process holds {len(starts) - 1} of the {size[0]} rows; assemble the matrix on one")
    return size, np.repeat(np.arange(size[0]), np.diff(starts)), columns, values


def _entries(matrix: Any) -> Entries:
    """Those of a SciPy, PETSc or dense matrix. They may repeat."""
    if hasattr(matrix, "getValuesCSR"):
        return _petsc_entries(matrix)
    if hasattr(matrix, "tocoo"):
        listed = matrix.tocoo()
        if len(listed.shape) == 2:
            return listed.shape, listed.row, listed.col, listed.data
    dense = np.asarray(matrix)
    if dense.ndim != 2 or dense.dtype.kind not in "iufc":
        raise InputError("the matrix must be a SciPy or PETSc matrix, or a two-dimensional array of numbers")
    rows, columns = np.nonzero(dense)
    return dense.shape, rows, columns, dense[rows, columns]


def _summed(entries: Entries) -> Entries:
    """With repeated entries added up, and without those that are zero or cancel to rounding."""
    size, rows, columns, values = entries
    places, members = np.unique(rows.astype(np.int64) * size[1] + columns, return_inverse=True)
    sums = np.zeros(len(places), dtype=np.result_type(values.dtype, float))
    np.add.at(sums, members, values)
    rounding = np.finfo(values.dtype if values.dtype.kind in "fc" else float).eps
    kept = np.abs(sums) > 4 * rounding * np.bincount(members, np.abs(values).astype(float), len(places))
    return size, places[kept] // size[1], places[kept] % size[1], sums[kept]


def stencil_from_matrix(
    matrix: Any, shape: Sequence[int], *, tolerance: float = 1e-10, x_first: bool = False
) -> NDArray[Any]:
    """The stencil that the interior rows of a scalar matrix share, as a case's `stencil` takes it.

    The unknowns are C-ordered over `shape`, whose last axis is x. With `x_first` its first axis is x, as in PyAMG's
    gallery. The result is as papers print it, so its first row has the largest y. Rows that reach the outermost
    unknowns may differ, as a boundary condition changes them; any other that differs by more than `tolerance` times
    the largest entry is refused.
    """
    extent = np.array(shape, dtype=int, ndmin=1)
    size, rows, columns, values = _entries(matrix)
    if not 1 <= len(extent) <= 3 or extent.min() < 1 or tuple(size) != (extent.prod(),) * 2:
        raise InputError(f"a matrix of the shape {size} is not that of a grid of the shape {shape} in 1D, 2D or 3D")
    if not np.isfinite(values).all():
        raise InputError("the matrix has an entry that is not finite")
    _, rows, columns, values = _summed((size, rows, columns, values))
    places, targets = (np.stack(np.unravel_index(index, tuple(extent)), axis=1) for index in (rows, columns))
    offsets, centre = targets - places, extent // 2
    in_centre = (places == centre).all(axis=1)
    if not in_centre.any():
        raise InputError(f"the row at the centre {centre.tolist()} is empty")
    reach = np.abs(offsets[in_centre]).max(axis=0)
    inner = extent - 2 * (reach + 1)
    if inner.min() < 2:
        raise InputError(f"a stencil of reach {reach.tolist()} needs a grid of {(2 * reach + 4).tolist()} at least")

    is_inner = ((places > reach) & (places < extent - reach - 1)).all(axis=1)
    is_near = (np.abs(offsets) <= reach).all(axis=1)
    stencils = np.zeros((*inner, *(2 * reach + 1)), dtype=values.dtype)
    kept = is_inner & is_near
    stencils[(*(places[kept] - reach - 1).T, *(offsets[kept] + reach).T)] = values[kept]
    stencil = stencils[tuple(centre - reach - 1)]
    gaps = np.abs(stencils - stencil).reshape(*inner, -1).max(axis=-1)
    far = is_inner & ~is_near
    np.maximum.at(gaps, tuple((places[far] - reach - 1).T), np.abs(values[far]))
    if gaps.max() > tolerance * np.abs(stencil).max():
        place = np.array(np.unravel_index(gaps.argmax(), gaps.shape)) + reach + 1
        raise InputError(
            f"the interior rows differ: the one at {place.tolist()} by {gaps.max():.3g} from that at "
            f"{centre.tolist()}. Check `shape`, and that the grid and the coefficients are uniform"
        )
    stencil = stencil.T if x_first else stencil
    return np.array(np.flip(stencil, axis=-2) if len(extent) > 1 else stencil)
