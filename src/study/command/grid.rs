//! `validate`, `solve` and `export`, which work on a finite grid.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::options;
use super::text::{Syntax, Text};
use crate::formula::Formula;
use crate::{Boundaries, Case, Error, Result};

const MAX_LEVEL: usize = 24;

/// The iteration around the cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Krylov {
    /// The cycle alone.
    #[default]
    None,
    /// GMRES, preconditioned on the right.
    Gmres,
}

/// The cells of a grid: one number for every side, or one for each direction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, try_from = "Text")]
#[non_exhaustive]
pub enum Cells {
    /// For every side.
    Each(usize),
    /// By direction.
    Shape(Vec<usize>),
}

impl Cells {
    pub(crate) fn shape(&self) -> Vec<usize> {
        match self {
            Self::Each(cells) => vec![*cells],
            Self::Shape(shape) => shape.clone(),
        }
    }
}

impl From<usize> for Cells {
    fn from(cells: usize) -> Self {
        Self::Each(cells)
    }
}

impl<const N: usize> From<[usize; N]> for Cells {
    fn from(shape: [usize; N]) -> Self {
        Self::Shape(shape.into())
    }
}

impl TryFrom<Text> for Cells {
    type Error = Error;

    fn try_from(text: Text) -> Result<Self> {
        let shape = Vec::<usize>::parse(&text)?;
        Ok(if let [cells] = shape[..] { Self::Each(cells) } else { Self::Shape(shape) })
    }
}

options! {
    /// The options of `lfa validate`.
    #[schemars(rename = "ValidateOptions")]
    pub struct Validate {
        /// The cells a side, or by direction as in 64,32; h stays as it is (default: a small grid that fits the method)
        cells: {Cells} "N",
        /// dirichlet, neumann or periodic, or one for each direction (default: periodic; the case's if its coefficients vary)
        boundary: {Boundaries} "B",
        /// The cycles in the residual history; a factor between walls is the mean of the last ten (default: 40)
        cycles: (usize) "N",
        /// In a table with one figure for each case, give the transient in place of the measured factor
        transient: bool "",
    }
}

/// Options that begin with those of a problem.
macro_rules! problem_options {
    ($(#[$attribute:meta])* pub struct $name:ident { $($own:tt)* }) => {
        options! {
            $(#[$attribute])*
            pub struct $name {
                /// The grid has 2^L cells a side, which sets h (default: 6, and 4 in 3D)
                level: (usize) "L",
                /// The cells a side, or by direction as in 64,32, in place of a level
                cells: {Cells} "N",
                /// dirichlet, neumann or periodic, or one for each direction (default: the case's, or dirichlet)
                boundary: {Boundaries} "B",
                /// A formula in x, y and z for each field, or random-solution (default: 1 in each; random-solution if that may have no solution)
                rhs: (text Vec<String>) "F1,F2…",
                $($own)*
            }
        }

    };
}

problem_options! {
    /// The options of `lfa solve`.
    #[schemars(rename = "SolveOptions")]
    pub struct Solve {
        /// The iteration around the cycle (default: none)
        krylov: (Krylov) "none|gmres",
        /// The relative residual to reach (default: 1e-8)
        tolerance: (text Formula) "X",
        /// The most iterations (default: 100)
        max_iterations: (usize) "N",
        /// Stop once the residual falls too slowly to reach the tolerance within the most iterations
        stop_at_stall: bool "",
    }
}

problem_options! {
    /// The options of `lfa export`.
    #[schemars(rename = "ExportOptions")]
    pub struct Export {
    }
}

impl Export {
    /// The cells a side, or by direction.
    pub(crate) fn shape(&self, case: &Case) -> Result<Vec<usize>> {
        match (self.level, self.cells.as_ref().map(Cells::shape)) {
            (None, None) => Ok(vec![if case.dimension() == 3 { 16 } else { 64 }]),
            (Some(level @ 1..=MAX_LEVEL), None) => Ok(vec![1 << level]),
            (Some(level), None) => {
                let bytes = 8.0 * (level as f64 * case.dimension() as f64).exp2();
                let cost = if level > 0 && bytes.is_finite() {
                    format!(", where one field alone takes {:.1e} GB of memory", bytes / 1e9)
                } else {
                    String::new()
                };
                Err(Error::input(format!("the level must be from 1 to {MAX_LEVEL}, not {level}{cost}")))
            }
            (None, Some(shape)) if shape.is_empty() => Err(Error::input("the list is empty").under("cells")),
            (None, Some(shape)) => Ok(shape),
            (Some(_), Some(_)) => Err(Error::input("give `level` or `cells`, not both")),
        }
    }
}

impl Validate {
    pub(crate) const CYCLES: usize = 40;
}

impl Solve {
    pub(crate) const TOLERANCE: f64 = 1e-8;
    pub(crate) const MAX_ITERATIONS: usize = 100;

    /// The options that pose its problem.
    pub(crate) fn problem(&self) -> Export {
        let Self { level, cells, boundary, rhs, .. } = self.clone();
        Export { level, cells, boundary, rhs }
    }

    pub(crate) fn iteration_limit(&self) -> usize {
        self.max_iterations.unwrap_or(Self::MAX_ITERATIONS)
    }
}
