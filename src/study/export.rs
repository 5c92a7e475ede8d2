//! The matrices of a problem, for other solvers.

use std::sync::Arc;

use num_complex::Complex64;

use super::problem::{Problem, Setup, check_grid};
use crate::Result;
use crate::case::{Case, Depth};
use crate::method::{Method, Stencil};
use crate::solver::{Budget, Matrix, Mesh, meshes};
use crate::spelling::choose;

/// A sparse matrix. Unknowns are numbered field after field, x fastest, without those on a Dirichlet boundary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseMatrix {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// Row, column and value, counted from 0 and without repeats.
    pub entries: Vec<(usize, usize, Complex64)>,
}

/// A problem on its grid and the next coarser one. Each matrix is listed only when it is asked for.
pub struct Assembly {
    setup: Setup,
    method: Method,
    meshes: Vec<Arc<Mesh>>,
}

impl Case {
    /// Assembles a problem.
    pub fn assemble(&self, problem: &Problem) -> Result<Assembly> {
        let setup = Setup::new(self, problem)?;
        let method = setup.case.method(Depth::Levels(2))?;
        check_grid(&method, problem.cells, setup.boundary)?;
        Budget::for_entries(&method, setup.extent).check(0)?;
        let meshes = meshes(&method, setup.extent, setup.is_periodic()).map_err(|error| setup.case.locate(error))?;
        Ok(Assembly { setup, method, meshes })
    }
}

impl Assembly {
    /// Each matrix with the levels of its rows and columns.
    fn stencils(&self) -> Vec<(&str, (&Stencil, [usize; 2]))> {
        let (method, transfer) = (&self.method, &self.method.transfers[0]);
        let own = [
            ("A", (&method.levels[0].operator, [0, 0])),
            ("P", (&transfer.prolongation, [0, 1])),
            ("R", (&transfer.restriction, [1, 0])),
            ("Ac", (&method.levels[1].operator, [1, 1])),
        ];
        // Some file systems do not tell letter cases apart.
        let is_free =
            |name: &str| own.iter().map(|own| own.0).chain(["b"]).all(|taken| !taken.eq_ignore_ascii_case(name));
        let named = method
            .operators
            .iter()
            .filter(|(name, _)| is_free(name))
            .map(|(name, stencil)| (name.as_str(), (stencil, [0, 0])));
        own.into_iter().chain(named).collect()
    }

    /// `A`, `P`, `R`, the coarse operator `Ac`, and the case's named operators.
    pub fn names(&self) -> Vec<&str> {
        self.stencils().into_iter().map(|(name, _)| name).collect()
    }

    fn assembled(&self, name: &str) -> Result<Matrix<Complex64>> {
        let &(stencil, [target, source]) = choose("matrix", name, &self.stencils())?;
        let [rows, columns] = self.method.spaces_of(stencil);
        Ok(Matrix::new(stencil, (&self.meshes[target], &rows), (&self.meshes[source], &columns)))
    }

    /// The matrix with this name.
    pub fn matrix(&self, name: &str) -> Result<SparseMatrix> {
        let matrix = self.assembled(name)?;
        let (rows, columns) = matrix.shape();
        Ok(SparseMatrix { rows, columns, entries: matrix.triplets() })
    }

    /// The vector b.
    pub fn right_hand_side(&self) -> Result<Vec<Complex64>> {
        self.setup.right_hand_side(&self.method, &self.meshes[0], &self.assembled("A")?)
    }
}
