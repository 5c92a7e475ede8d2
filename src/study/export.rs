//! The matrices of a problem, for other solvers.

use num_complex::Complex64;

use super::command::Export;
use super::doubts::{Excuses, Fingerprint};
use super::problem::Setup;
use crate::Result;
use crate::case::{Case, Depth};
use crate::method::{Method, Stencil};
use crate::solver::{Budget, GridMatrix, Levels, Unknowns};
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
    levels: Levels<Complex64>,
    /// What the named operators are called here.
    labels: Vec<String>,
    warnings: Vec<String>,
}

impl Case {
    pub(crate) fn run_export(&self, problem: &Export, seed: u64) -> Result<Assembly> {
        let setup = Setup::new(self, problem, seed, Some(Depth::Levels(2)))?;
        Budget::for_entries(&setup.method, setup.domain.cells).check(0)?;
        let levels = Levels::new(&setup.method, &setup.domain).map_err(|error| setup.case.locate(error))?;
        let mut warnings = self.doubts(&setup.method, &|case| {
            Ok(fingerprint(&Setup::new(case, problem, seed, Some(Depth::Levels(2)))?.method))
        })?;
        Excuses::of_options(self, problem).apply(&mut warnings);
        Ok(Assembly { labels: labels(&setup.method), warnings, setup, levels })
    }
}

/// The stencils of all the matrices.
fn fingerprint(method: &Method) -> Fingerprint {
    let (operators, transfer) = (method.levels.iter().map(|level| &level.operator), &method.transfers[0]);
    let named = method.operators.iter().map(|(_, stencil)| stencil);
    let stencils = operators.chain(named).chain([&transfer.prolongation, &transfer.restriction, &method.load]);
    stencils
        .fold(Fingerprint::of(method), Fingerprint::with_stencil)
        .with_numbers([transfer.coarsening.volume() as f64])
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
    /// `A`, `P`, `R`, the coarse operator `Ac`, and the case's named operators. One whose name is taken, in any
    /// letter case, by these or by `b` is called `operator-NAME`.
    pub fn names(&self) -> Vec<&str> {
        ["A", "P", "R", "Ac"].into_iter().chain(self.labels.iter().map(String::as_str)).collect()
    }

    /// Reasons to doubt that the matrices are what was meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The matrix with this name.
    pub fn matrix(&self, name: &str) -> Result<SparseMatrix> {
        let listed = |matrix: &GridMatrix<Complex64>| {
            Ok(SparseMatrix {
                rows: matrix.target.count(),
                columns: matrix.source.count(),
                entries: matrix.triplets()?,
            })
        };
        let (Levels { operators, transfers }, method) = (&self.levels, &self.setup.method);
        let own = [&*operators[0], &transfers[0][0], &transfers[0][1], &*operators[1]];
        let index = *choose("matrix", name, &self.names().into_iter().zip(0..).collect::<Vec<(&str, usize)>>())?;
        if let Some(matrix) = own.get(index) {
            return listed(matrix);
        }
        let stencil = &method.operators[index - own.len()].1;
        let [rows, columns] = method.spaces_of(stencil).map(|fields| Unknowns::new(&own[0].target.mesh, &fields));
        listed(&GridMatrix::new(stencil, &rows, &columns)?.checked().map_err(|error| error.under(name))?)
    }

    /// The vector b.
    pub fn right_hand_side(&self) -> Result<Vec<Complex64>> {
        self.setup.right_hand_side(&self.levels.operators[0])
    }
}
