//! `validate`, `solve` and `export`, which work on a finite grid.

use super::options;
use super::text::items;
use crate::error::Keyed;
use crate::{
    Boundary, Case, Error, Krylov, Problem, Result, RightHandSide, Solution, SolveOptions, Validation,
    ValidationOptions,
};

const MAX_LEVEL: usize = 24;

options! {
    /// The options of `lfa validate`.
    #[schemars(rename = "ValidateOptions")]
    pub struct Validate {
        /// The cells a side; h stays as it is (default: a small grid that fits the method)
        cells: (usize) "N",
        /// The boundary conditions (default: periodic)
        boundary: (Boundary) "dirichlet|periodic",
        /// The cycles in the residual history; a Dirichlet factor is the mean of the last ten (default: 40)
        cycles: (usize) "N",
    }
}

/// Options that begin with those of a [`Problem`].
macro_rules! problem_options {
    ($(#[$attribute:meta])* pub struct $name:ident { $($own:tt)* }) => {
        options! {
            $(#[$attribute])*
            pub struct $name {
                /// The grid has 2^L cells a side, which sets h (default: 6, and 4 in 3D)
                level: (usize) "L",
                /// The cells a side, in place of a level
                cells: (usize) "N",
                /// The boundary conditions (default: the case's, or dirichlet)
                boundary: (Boundary) "dirichlet|periodic",
                /// A formula in x, y and z for each field, or random-solution (default: 1 in each; random-solution if periodic)
                rhs: Text "F1,F2…",
                $($own)*
            }
        }

        impl $name {
            pub(crate) fn problem(&self, case: &Case, seed: u64) -> Result<Problem> {
                problem(case, [self.level, self.cells], self.boundary, self.rhs.as_deref(), seed)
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
        tolerance: Text "X",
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

fn problem(
    case: &Case,
    size: [Option<usize>; 2],
    boundary: Option<Boundary>,
    rhs: Option<&str>,
    seed: u64,
) -> Result<Problem> {
    let mut problem = Problem::new(match size {
        [None, None] => {
            if case.dimension() == 3 {
                16
            } else {
                64
            }
        }
        [Some(level @ 1..=MAX_LEVEL), None] => 1 << level,
        [Some(level), None] => {
            let bytes = 8.0 * (level as f64 * case.dimension() as f64).exp2();
            let cost = if level > 0 && bytes.is_finite() {
                format!(", where one field alone takes {:.1e} GB of memory", bytes / 1e9)
            } else {
                String::new()
            };
            return Err(Error::input(format!("the level must be from 1 to {MAX_LEVEL}, not {level}{cost}")));
        }
        [None, Some(cells)] => cells,
        [Some(_), Some(_)] => return Err(Error::input("give `level` or `cells`, not both")),
    });
    (problem.boundary, problem.seed) = (boundary, seed);
    problem.rhs = match rhs {
        None => RightHandSide::Standard,
        Some(text) if text.trim().replace('_', "-").eq_ignore_ascii_case("random-solution") => {
            RightHandSide::RandomSolution
        }
        Some(text) => RightHandSide::Formulas(items(text).into_iter().map(String::from).collect()),
    };
    Ok(problem)
}

impl Solve {
    pub(super) fn run(&self, case: &Case, seed: u64) -> Result<Solution> {
        let usual = SolveOptions::default();
        let options = SolveOptions {
            krylov: self.krylov.unwrap_or_default(),
            tolerance: self
                .tolerance
                .as_deref()
                .map_or(Ok(usual.tolerance), |text| case.evaluate(text))
                .within("tolerance")?,
            max_iterations: self.max_iterations.unwrap_or(usual.max_iterations),
            stop_at_stall: self.stop_at_stall,
        };
        case.solve(&self.problem(case, seed)?, &options)
    }
}

impl Validate {
    pub(super) fn run(&self, case: &Case, seed: u64) -> Result<Validation> {
        let usual = ValidationOptions::default();
        let (boundary, cycles) = (self.boundary.unwrap_or(usual.boundary), self.cycles.unwrap_or(usual.cycles));
        case.validate(&ValidationOptions { cells: self.cells, boundary, cycles, seed })
    }
}
