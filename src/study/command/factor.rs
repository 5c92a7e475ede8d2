//! `smoothing`, `two-grid` and `ellipticity`.

use super::options;
use super::text::{Assignment, Span};
use crate::Grid;
use crate::formula::Formula;

options! {
    /// The options of `lfa smoothing`.
    #[schemars(rename = "SmoothingOptions")]
    pub struct Smoothing {
        /// Take the plain maximum over N frequencies per direction, in place of the supremum
        resolution: (usize) "N",
        /// Where those frequencies lie (default: vertex)
        grid: (Grid) "vertex|midpoint",
        /// Take the worst over a range of a parameter, which may end in :log, or over a list of values of a parameter or option
        worst_over: [Assignment<Span<String>>] "NAME=A..B...",
        /// Prove an upper bound on the factor over all frequencies
        prove: bool "",
        /// How far above the factor that bound may be, as a share of it (default: 1e-3)
        prove_to: (text Formula) "GAP",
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
        /// Take the worst over a range of a parameter, which may end in :log, or over a list of values of a parameter or option
        worst_over: [Assignment<Span<String>>] "NAME=A..B...",
        /// Prove an upper bound on the factor over all frequencies
        prove: bool "",
        /// How far above the factor that bound may be, as a share of it (default: 1e-3)
        prove_to: (text Formula) "GAP",
    }
}

options! {
    /// `lfa ellipticity` has no options of its own.
    #[schemars(rename = "EllipticityOptions")]
    pub struct Ellipticity {
    }
}
