//! The samples from which climbs start.

use crate::linalg::Frequency;

/// A peak is sharp if it falls by this factor in one step. 1/√(w² + x²) falls by √2 over its width w.
pub(super) const FALL: f64 = 1.5;

/// A sample from which a climb might start.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub theta: Frequency,
    pub value: f64,
    /// The spacing of the lattice that it came from.
    pub spacing: Frequency,
    pub crossing: Option<Crossing>,
}

/// What is large where a symbol is nearly singular.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guide {
    /// The coarsest operator's nearness to singular.
    Operator,
    /// The condition number of one group of the function's inverses, which include a smoother's.
    Inverses(usize),
}

/// Where a line along `axis` crosses a valley.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub guide: Guide,
    pub axis: usize,
    pub width: f64,
    /// How many widths the sample lies from the valley's floor.
    pub offset: f64,
    /// Whether the guide was found to level off. Otherwise the floor may be singular.
    pub is_resolved: bool,
}
