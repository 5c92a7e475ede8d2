//! `smoothing`, `two-grid` and `ellipticity`.

use super::options;
use crate::{Case, Error, Factor, Grid, Objective, Result, Sampling};

options! {
    /// The options of `lfa smoothing`.
    #[schemars(rename = "SmoothingOptions")]
    pub struct Smoothing {
        /// Take the plain maximum over N frequencies per direction, in place of the supremum
        resolution: (usize) "N",
        /// Where those frequencies lie (default: vertex)
        grid: (Grid) "vertex|midpoint",
    }
}

options! {
    /// The options of `lfa two-grid`.
    #[schemars(rename = "TwoGridOptions")]
    pub struct TwoGrid {
        /// Give the spectral norm in place of the radius
        norm: bool "",
        /// Take the plain maximum over N frequencies per direction, in place of the supremum
        resolution: (usize) "N",
        /// Where those frequencies lie (default: vertex)
        grid: (Grid) "vertex|midpoint",
    }
}

options! {
    /// `lfa ellipticity` has no options of its own.
    #[schemars(rename = "EllipticityOptions")]
    pub struct Ellipticity {
    }
}

pub(crate) fn sampling(resolution: Option<usize>, grid: Option<Grid>) -> Result<Sampling> {
    match (resolution, grid) {
        (Some(resolution), _) => Ok(Sampling::Resolution(resolution, grid.unwrap_or(Grid::Vertex))),
        (None, None) => Ok(Sampling::Supremum),
        (None, Some(_)) => Err(Error::input("`grid` goes with `resolution`; a supremum has no grid")),
    }
}

impl Smoothing {
    pub(super) fn run(&self, case: &Case) -> Result<Factor> {
        case.factor(Objective::Smoothing, sampling(self.resolution, self.grid)?)
    }
}

impl TwoGrid {
    pub(crate) fn objective(&self) -> Objective {
        if self.norm { Objective::Norm } else { Objective::TwoGrid }
    }

    pub(super) fn run(&self, case: &Case) -> Result<Factor> {
        case.factor(self.objective(), sampling(self.resolution, self.grid)?)
    }
}
