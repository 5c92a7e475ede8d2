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
    /// What the named operators are called here.
    labels: Vec<String>,
}

impl Case {
    /// Assembles a problem.
    pub fn assemble(&self, problem: &Problem) -> Result<Assembly> {
        let setup = Setup::new(self, problem)?;
        let method = setup.case.method(Depth::Levels(2))?;
        check_grid(&method, problem.cells, setup.boundary)?;
        Budget::for_entries(&method, setup.extent).check(0)?;
        let meshes = meshes(&method, setup.extent, setup.is_periodic()).map_err(|error| setup.case.locate(error))?;
        Ok(Assembly { labels: labels(&method), setup, method, meshes })
    }
}

/// Names for the named operators that differ in more than letter case, which some file systems ignore.
fn labels(method: &Method) -> Vec<String> {
    let mut taken = ["a", "p", "r", "ac", "b"].map(String::from).to_vec();
    let label = |(name, _): &(String, Stencil)| {
        let (mut label, mut attempt) = (name.clone(), 0);
        while taken.contains(&label.to_lowercase()) {
            attempt += 1;
            label = if attempt == 1 { format!("operator-{name}") } else { format!("operator-{name}-{attempt}") };
        }
        taken.push(label.to_lowercase());
        label
    };
    method.operators.iter().map(label).collect()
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
        let named = self.labels.iter().zip(&method.operators);
        own.into_iter().chain(named.map(|(label, (_, stencil))| (label.as_str(), (stencil, [0, 0])))).collect()
    }

    /// `A`, `P`, `R`, the coarse operator `Ac`, and the case's named operators. One whose name is taken, in any
    /// letter case, by these or by `b` is called `operator-NAME`.
    pub fn names(&self) -> Vec<&str> {
        self.stencils().into_iter().map(|(name, _)| name).collect()
    }

    /// Reasons to doubt that the matrices are what was meant.
    pub fn warnings(&self) -> &[String] {
        &self.method.warnings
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
