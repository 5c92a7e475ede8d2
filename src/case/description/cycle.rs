//! The coarse grids and the cycle.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keys::keys;
use super::operator::{Operator, Sublattice};
use super::smoother::Smoothers;
use crate::case::document::{List, Named, OneOrMany};
use crate::formula::Formula;

keys! {
    /// The coarse grids, the transfers and the number of smoothing steps.
    pub struct CycleKeys {
        /// Smoothing steps before the coarse correction; by default 1.
        pre: Formula,
        /// Smoothing steps after it; by default 1.
        post: Formula,
        /// A factor for all directions or by direction, the coarse basis vectors in fine cells, `red-black` or `sqrt3`; by
        /// default 2.
        coarsening: Sublattice,
        /// Which frequencies are low; by default `box` for factors, and `brillouin` for another coarsening.
        low: LowFrequencies,
        /// What changes on each coarser level, from the second down.
        coarser: List<LevelKeys>,
        /// How coarse operators are formed; by default `rediscretize`.
        coarse: CoarseOperator,
        /// Parameters that are the same on every level: in their formulas, `h` is the finest width.
        fixed: OneOrMany<String>,
        /// The number of grids in the analysis; by default one more than `coarser` has, and at least 2.
        levels: Formula,
        /// The shape of the cycle; by default `V`.
        shape: CycleKind,
        /// `linear` (the default), `simplex`, `constant`, `cell-centered`, `staggered`, `edge`, `face`, `lagrange`,
        /// `operator-dependent`, `embedding` (the default with `spaces`), or a stencil.
        prolongation: Operator,
        /// `full-weighting`, `half-weighting`, `injection`, `transpose`, a kind of prolongation, or a stencil.
        restriction: Operator,
    }
}

impl CycleKeys {
    /// The default: a two-grid cycle with one step before and one after the coarse correction.
    pub fn new() -> Self {
        Self::default()
    }
}

keys! {
    /// A coarser level. What it leaves out is as on the level above, but for `coarsening`, which is the cycle's.
    pub struct LevelKeys [
        /// Other values for parameters. A formula that uses its own parameter sees the level above.
        #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
        pub(crate) parameters: Named<Formula>,
    ] {
        /// From the level above; it may be 1.
        coarsening: Sublattice,
        /// The smoother, before and after the coarse correction.
        smoother: Smoothers,
        /// The smoother after the coarse correction, if it differs.
        post_smoother: Smoothers,
        /// Smoothing steps before the coarse correction.
        pre: Formula,
        /// Smoothing steps after it.
        post: Formula,
    }
}

impl LevelKeys {
    /// A level that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a parameter to a number or a formula, on this level and below.
    #[must_use]
    pub fn parameter(mut self, name: &str, value: impl Into<Formula>) -> Self {
        self.parameters.set(name, value.into());
        self
    }
}

/// The frequencies that a smoother need not damp.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LowFrequencies {
    /// Those whose phases along the coarse basis vectors lie within ±π.
    Box,
    /// Those whose wave vector is the shortest among their aliases.
    Brillouin,
}

/// How coarse operators are formed.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CoarseOperator {
    /// Evaluate the formulas again with the coarse mesh width.
    Rediscretize,
    /// R A P.
    Galerkin,
}

/// The shape of a cycle.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum CycleKind {
    /// One coarse cycle.
    V,
    /// Two coarse cycles.
    W,
    /// A coarse F-cycle, then a V-cycle.
    F,
}
