//! What can be asked of a case. Every study returns data, and neither prints nor draws.

mod analysis;
pub(crate) mod collections;
pub mod command;
pub(crate) mod doubts;
mod export;
mod factor;
mod interval;
mod map;
mod mirror;
mod mode;
mod plain;
pub(crate) mod plan;
mod plane;
mod problem;
mod proof;
mod ranking;
mod request;
mod solve;
mod staggered;
mod style;
mod sweep;
mod symbol;
mod tuning;
mod validation;
mod worst;

pub use analysis::Objective;
pub use command::grid::Krylov;
pub use command::map::MapValue;
pub use export::{Assembly, SparseMatrix};
pub use factor::{Ellipticity, Factor, FittingModes, Sampling};
pub use map::{FrequencyMap, MapAxis};
pub use mode::{CyclePart, WorstMode};
pub use plain::{MapOptions, Problem, RightHandSide, SolveOptions, TuneOptions, ValidationOptions};
pub use plane::Zones;
pub use problem::Boundary;
pub use proof::{Proof, ProofStatus};
pub use request::Study;
pub use solve::{Solution, SolutionField};
pub use style::{Contours, FigureStyle, Font, Palette, Share};
pub use symbol::{Basis, Symbol};
pub use tuning::{Landscape, Tuning};
pub use validation::{Validation, Verdict};

use crate::{Error, Result};

/// Refuses a count outside its limits.
fn check_count(what: &str, count: usize, range: std::ops::RangeInclusive<usize>) -> Result<()> {
    if !range.contains(&count) {
        return Err(Error::input(format!("{what} must be from {} to {}, not {count}", range.start(), range.end())));
    }
    Ok(())
}
