//! Smoothers and their keys.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keys::keys;
use super::operator::Operator;
use crate::case::document::{List, Never, OneOrMany, Shape, shaped_like};
use crate::formula::Formula;

/// A kind, a name from `smoothers`, a smoother with its keys, or a list of these in order.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
#[schemars(!transparent, rename = "Smoother")]
pub struct Smoothers(pub(crate) Shape<String, Vec<Smoothers>, Box<Smoother>>);

keys! {
    /// One smoother. Each kind takes some of these keys.
    #[schemars(rename = "SmootherKeys")]
    pub struct Smoother [
        /// The kind of smoother.
        pub(crate) kind: String,
    ] {
        /// The relaxation weight ω; by default 1.
        weight: Formula,
        /// The fields to relax, in order; by default all.
        fields: OneOrMany<String>,
        /// Whether the fields of a cell, line or block are solved together.
        collective: bool,
        /// `forward`, `backward`, `symmetric`, or signed axes from the fastest to the slowest, such as ["-y", "+x"].
        direction: Shape<String, Vec<String>, Never>,
        /// `lexicographic`, or `wavefront`, in which only unknowns that lie behind in every direction are new.
        order: SweepOrder,
        /// The corner of a cell, 0 or 1 by direction, whose node owns the unknowns between the grid lines.
        owner: OneOrMany<Formula>,
        /// The direction of lines: `x`, `y`, `z`, a plane such as `xy`, `alternating`, or a list of these.
        axis: OneOrMany<String>,
        /// The cells of a block, by direction.
        block: OneOrMany<Formula>,
        /// The period of the colours, by direction, or `red-black`.
        colors: Shape<serde_json::Value, Vec<Formula>, Never>,
        /// `cell`, `star`, or the unknowns of a patch by their offsets from a node.
        patch: Shape<PatchKind, Vec<PatchMember>, Never>,
        /// The cells from one patch to the next; by default 1.
        stride: OneOrMany<Formula>,
        /// The number of Chebyshev steps.
        degree: Formula,
        /// The interval of eigenvalues of the preconditioned operator that Chebyshev damps.
        bounds: List<Formula>,
        /// The operator from the auxiliary or distributed unknowns to the true ones.
        prolongation: Operator,
        /// The operator from residuals to the auxiliary equations; by default the transpose of `prolongation`.
        restriction: Operator,
        /// The smoother that this one is built on.
        smoother: Smoothers,
        /// How many times to apply it; by default 1.
        repeat: Formula,
    }
}

/// Which neighbours a sweep has already relaxed.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SweepOrder {
    /// All that come earlier, row by row.
    Lexicographic,
    /// Only those that lie behind in every direction.
    Wavefront,
}

/// A patch by its name.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PatchKind {
    /// The unknowns in and around one cell.
    Cell,
    /// A node, its nearest neighbours, and the unknowns between them.
    Star,
}

keys! {
    /// An unknown of a patch.
    pub struct PatchMember [
        /// From a node to the unknown, in mesh widths.
        pub(crate) offset: OneOrMany<Formula>,
    ] {
        /// Its field; by default every field in that place.
        field: String,
    }
}

impl PatchMember {
    /// The unknowns at this offset from a node, in mesh widths.
    pub fn at(offset: impl Into<OneOrMany<Formula>>) -> Self {
        Self { offset: offset.into(), field: None }
    }
}

shaped_like!(Smoothers, lists of Smoothers, &str, String);

impl From<Smoother> for Smoothers {
    fn from(smoother: Smoother) -> Self {
        Self(Shape::Object(Box::new(smoother)))
    }
}

impl<L, O> From<PatchKind> for Shape<PatchKind, L, O> {
    fn from(kind: PatchKind) -> Self {
        Self::Scalar(kind)
    }
}
