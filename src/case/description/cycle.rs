//! The coarse grids and the cycle.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keys::keys;
use super::operator::Operator;
use crate::case::document::OneOrMany;
use crate::formula::Formula;

keys! {
    /// The coarse grids, the transfers and the number of smoothing steps.
    pub struct CycleKeys {
        /// Smoothing steps before the coarse correction; by default 1.
        pre: Formula,
        /// Smoothing steps after it; by default 1.
        post: Formula,
        /// The coarsening factor, for all directions or by direction; by default 2.
        coarsening: OneOrMany<Formula>,
        /// How coarse operators are formed; by default `rediscretize`.
        coarse: CoarseOperator,
        /// The number of grids in the analysis; by default 2.
        levels: Formula,
        /// The shape of the cycle; by default `V`.
        shape: CycleKind,
        /// `linear` (the default), `constant`, `cell-centered`, `staggered`, `edge`, `face`, `lagrange`, or a stencil.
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
