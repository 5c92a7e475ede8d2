//! `smoothing`, `two-grid` and `ellipticity`.

use super::options;
use crate::Grid;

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
