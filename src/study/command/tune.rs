//! `tune`.

use super::options;
use super::text::{Assignment, Span};
use crate::Objective;

options! {
    /// The options of `lfa tune`.
    #[schemars(rename = "TuneOptions")]
    pub struct Tune {
        /// Up to 16 parameters with their bounds; a range may end in :log
        vary: [Assignment<Span<String>>] "NAME=LO..HI...",
        /// The factor to minimise (default: two-grid)
        objective: (Objective) "smoothing|two-grid|norm",
        /// Minimise the worst factor over a range of a parameter, which may end in :log, or over a list of values of a parameter or option
        worst_over: [Assignment<Span<String>>] "NAME=A..B...",
        /// Tune for each of these choices, such as pre=1,2 or smoother=jacobi,zebra, and rank them by factor per work
        compare: [Assignment<Vec<String>>] "NAME=A,B,…...",
    }
}
