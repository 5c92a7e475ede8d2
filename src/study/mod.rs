//! What can be asked of a case. Every study returns data, and neither prints nor draws.

pub(crate) mod collections;
pub mod command;
pub(crate) mod doubts;
mod export;
mod factor;
mod map;
mod mode;
pub(crate) mod plan;
mod plane;
mod problem;
mod request;
mod solve;
mod style;
mod symbol;
mod tuning;
mod validation;

pub use export::{Assembly, SparseMatrix};
pub use factor::{Ellipticity, Factor, FittingModes, Objective, Sampling};
pub use map::{FrequencyMap, MapAxis, MapOptions, MapValue};
pub use mode::{CyclePart, WorstMode};
pub use plane::Zones;
pub use problem::{Boundary, Problem, RightHandSide};
pub use request::Study;
pub use solve::{Krylov, Solution, SolutionField, SolveOptions};
pub use style::{FigureStyle, Palette, Share};
pub use symbol::{Basis, Symbol};
pub use tuning::{Landscape, TuneOptions, Tuning};
pub use validation::{Validation, ValidationOptions, Verdict};

use crate::{Error, Result};

/// Refuses a count outside its limits.
fn check_count(what: &str, count: usize, range: std::ops::RangeInclusive<usize>) -> Result<()> {
    if !range.contains(&count) {
        return Err(Error::input(format!("{what} must be from {} to {}, not {count}", range.start(), range.end())));
    }
    Ok(())
}
