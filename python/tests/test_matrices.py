"""Matrices to and from other programs."""

import numpy as np
import pyamg
import pytest
import scipy.io
import scipy.sparse
from pyamg.relaxation.smoothing import change_smoothers

import lfakit


def test_a_pyamg_solver_on_our_transfers_converges_as_predicted(tmp_path):
    case = lfakit.Case("poisson-2d", coarse="galerkin")
    matrices = case.matrices(level=5)
    fine, coarse = pyamg.MultilevelSolver.Level(), pyamg.MultilevelSolver.Level()
    fine.A, fine.P, fine.R = (matrices[name] for name in "APR")
    coarse.A = fine.R @ fine.A @ fine.P
    assert abs(coarse.A - matrices["Ac"]).max() < 1e-9
    solver = pyamg.MultilevelSolver([fine, coarse], coarse_solver="splu")
    jacobi = ("jacobi", {"omega": 0.8, "withrho": False})
    change_smoothers(solver, jacobi, jacobi)
    residuals, start = [], np.random.default_rng(0).normal(size=31**2)
    solver.solve(0 * start, x0=start, tol=0, maxiter=120, residuals=residuals)
    predicted = case.with_(smoother="jacobi", omega=0.8).two_grid().factor
    assert residuals[-1] / residuals[-2] == pytest.approx(predicted, rel=0.02)

    assert tmp_path / "A.mtx" in case.export(tmp_path, level=5)
    assert abs(scipy.io.mmread(tmp_path / "A.mtx") - fine.A).max() == 0


@pytest.mark.parametrize("shape", [(9,), (8, 11), (6, 7, 8)])
def test_a_stencil_comes_back_from_its_matrix(shape):
    stencil = np.random.default_rng(1).normal(size=(3,) * len(shape))
    matrix = pyamg.gallery.stencil_grid(stencil, shape, format="csr")
    found = lfakit.stencil_from_matrix(matrix, shape)
    np.testing.assert_array_equal(found, lfakit.stencil_from_matrix(matrix.toarray(), shape))

    # On a wave, an interior row of the matrix must act as the symbol does.
    theta = np.array([0.3, 0.5, 0.7])[: len(shape)]
    wave = np.exp(1j * np.tensordot(theta[::-1], np.indices(shape), 1)).ravel()
    centre = np.ravel_multi_index([n // 2 for n in shape], shape)
    symbol = lfakit.Case(dimension=len(shape), operator={"stencil": found}).symbol("A", theta).matrix
    assert symbol[0, 0] == pytest.approx((matrix @ wave)[centre] / wave[centre])


def test_a_matrix_with_petsc_s_methods_and_boundary_rows_is_read():
    matrix = pyamg.gallery.poisson((9,), format="lil")
    matrix[0, :2], matrix[1, 0] = [1, 0], 0
    matrix = matrix.tocsr()

    class Mat:
        def getSize(self):
            return matrix.shape

        def getValuesCSR(self):
            return matrix.indptr, matrix.indices, matrix.data

    assert lfakit.stencil_from_matrix(Mat(), (9,)).tolist() == [-1, 2, -1]


def test_pyamg_s_first_axis_is_x():
    # −u_xx − 0.1 u_yy − u_xy/2 on 8 × 11 points, with x along the first axis.
    stencil = np.array([[-0.125, -1, 0.125], [-0.1, 2.2, -0.1], [0.125, -1, -0.125]])
    assert stencil[1].tolist() == pyamg.gallery.diffusion_stencil_2d(epsilon=0.1, type="FD")[1].tolist()
    found = lfakit.stencil_from_matrix(pyamg.gallery.stencil_grid(stencil, (8, 11)), (8, 11), x_first=True)
    symbol = lfakit.Case(dimension=2, operator={"stencil": found}).symbol("A", (2e-3, 1e-3)).matrix[0, 0]
    assert symbol == pytest.approx((4 + 0.1 + 2 / 2) * 1e-6, rel=1e-5)


def test_repeated_entries_are_added_up_before_the_reach_is_found():
    listed = pyamg.gallery.poisson((9,), format="coo")
    extra = [(4, 7, 1), (4, 7, -1), (4, 0, 0.1), (4, 0, 0.2), (4, 0, -0.3), (3, 8, 0.5), (3, 8, -0.5)]
    rows, columns, values = map(np.append, (listed.row, listed.col, listed.data), zip(*extra, strict=True))
    matrix = scipy.sparse.coo_array((values, (rows, columns)))
    assert lfakit.stencil_from_matrix(matrix, (9,)).tolist() == [-1, 2, -1] and len(matrix.data) == len(values)


class PetscMatrix:
    """What petsc4py's `Mat` does with the 1D Laplacian, as far as it is used."""

    def __init__(self, kind="", rows=9):
        self.kind, self.csr = kind, pyamg.gallery.poisson((9,), format="csr")[:rows]

    def getType(self):
        return self.kind

    def getSize(self):
        return 9, 9

    def convert(self, kind, out=None):
        (out or self).kind = kind
        return out or self

    def getValuesCSR(self):
        if self.kind in ("seqsbaij", "python"):
            raise RuntimeError("error code 56")
        return self.csr.indptr, self.csr.indices, self.csr.data


def test_petsc_s_other_formats_are_read_or_refused_with_the_reason():
    triangle = PetscMatrix("seqsbaij")
    assert lfakit.stencil_from_matrix(triangle, (9,)).tolist() == [-1, 2, -1] and triangle.kind == "seqsbaij"
    for matrix, says in (
        (PetscMatrix("python"), "must be assembled"),
        (PetscMatrix(None), "no entries yet"),
        (PetscMatrix("mpiaij", rows=5), "holds 5 of the 9 rows"),
        (np.array(1.0), "two-dimensional"),
    ):
        with pytest.raises(lfakit.InputError, match=says):
            lfakit.stencil_from_matrix(matrix, (9,))


@pytest.mark.parametrize(("entry", "shape", "says"), [
    ((30, 30), (9, 9), r"differ: the one at \[3, 3\]"),
    ((30, 70), (9, 9), "differ"),
    ((0, 0), (9, 8), "not that of a grid"),
    ((0, 0), (3, 27), "needs a grid"),
])  # fmt: skip
def test_a_matrix_without_one_stencil_is_refused(entry, shape, says):
    matrix = pyamg.gallery.poisson((9, 9), format="lil")
    matrix[entry] += 1
    with pytest.raises(lfakit.InputError, match=says):
        lfakit.stencil_from_matrix(matrix, shape)
