"""The stencil of a matrix that was assembled elsewhere."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import InputError


def _entries(matrix: Any) -> tuple[tuple[int, ...], NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The shape, rows, columns and values of a SciPy, PETSc or dense matrix."""
    if hasattr(matrix, "getValuesCSR"):
        starts, columns, values = matrix.getValuesCSR()
        return tuple(matrix.getSize()), np.repeat(np.arange(len(starts) - 1), np.diff(starts)), columns, values
    if hasattr(matrix, "tocoo"):
        listed = matrix.tocoo()
        return listed.shape, listed.row, listed.col, listed.data
    dense = np.asarray(matrix)
    if dense.ndim != 2 or dense.dtype.kind not in "iufc":
        raise InputError("the matrix must be a SciPy or PETSc matrix, or a two-dimensional array of numbers")
    rows, columns = np.nonzero(dense)
    return dense.shape, rows, columns, dense[rows, columns]


def stencil_from_matrix(matrix: Any, shape: Sequence[int], *, tolerance: float = 1e-10) -> NDArray[Any]:
    """The stencil that the interior rows of a scalar matrix share, as a case's `stencil` takes it.

    The unknowns are C-ordered over `shape`, with x last. The result is as papers print it, so its first row has the
    largest y. Rows that reach the outermost unknowns may differ, as a boundary condition changes them; any other that
    differs by more than `tolerance` times the largest entry is refused.
    """
    extent = np.array(shape, dtype=int, ndmin=1)
    size, rows, columns, values = _entries(matrix)
    if not 1 <= len(extent) <= 3 or extent.min() < 1 or tuple(size) != (extent.prod(),) * 2:
        raise InputError(f"a matrix of the shape {size} is not that of a grid of the shape {shape} in 1D, 2D or 3D")
    if not np.isfinite(values).all():
        raise InputError("the matrix has an entry that is not finite")
    rows, columns, values = (part[values != 0] for part in (rows, columns, values))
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
    stencils = np.zeros((*inner, *(2 * reach + 1)), dtype=np.result_type(values.dtype, float))
    kept = is_inner & is_near
    np.add.at(stencils, (*(places[kept] - reach - 1).T, *(offsets[kept] + reach).T), values[kept])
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
    return np.array(np.flip(stencil, axis=-2) if len(extent) > 1 else stencil)
