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
        /// Quadrants in order, such as "1234", or "aligned:K"; by default the case's `sweeps`.
        sweeps: serde_json::Value,
        /// The corner of a cell, 0 or 1 by direction, whose node owns the unknowns between the grid lines.
        owner: OneOrMany<Formula>,
        /// The direction of lines: `x`, `y`, `z`, a plane such as `xy`, `alternating`, or a list of these.
        axis: OneOrMany<String>,
        /// The cells of a block or a patch, by direction.
        block: OneOrMany<Formula>,
        /// The period of the colours, by direction or as a matrix; `red-black` or `sqrt3`; or a formula.
        colors: Shape<serde_json::Value, Vec<OneOrMany<Formula>>, ColorFormula>,
        /// `cell`, `star`, with `spaces` also `element`, `vertex-star` and `vanka-star`, or the unknowns of a patch by their offsets from a node.
        patch: Shape<PatchKind, Vec<PatchMember>, Never>,
        /// The cells from one patch to the next; by default 1.
        stride: OneOrMany<Formula>,
        /// `full`, or `diagonal`, in which a patch keeps only the diagonal among the fields that are no constraints.
        local: LocalSolve,
        /// The offsets, in mesh widths, that the pattern of an incomplete factorisation has beside the operator's.
        fill: List<OneOrMany<Formula>>,
        /// In `ilu`, the share of the dropped entries' moduli that is added to the diagonal; by default 0. In `uzawa`,
        /// the step of the constraints; by default 1.
        sigma: Formula,
        /// The factor of the approximation C to the leading block of a saddle point operator; by default 1.
        alpha: Formula,
        /// The fields of a saddle point problem's multipliers; by default those with a zero diagonal.
        constraints: OneOrMany<String>,
        /// The smoother that stands in for the solve with the Schur complement; by default that is exact.
        schur: Smoothers,
        /// B in x ← x + ωB(f − Ax), or C⁻¹ in `braess-sarazin`. An expression may use `A` and any inverse.
        preconditioner: Operator,
        /// The kind of Chebyshev polynomial; by default `first`.
        polynomial: Polynomial,
        /// The number of Chebyshev steps.
        degree: Formula,
        /// The interval of eigenvalues of the preconditioned operator that Chebyshev damps.
        bounds: List<Formula>,
        /// The same, in multiples of the largest eigenvalue on each level.
        relative_bounds: List<Formula>,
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

/// How the system of a patch is solved.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LocalSolve {
    /// With all its couplings.
    Full,
    /// With only the diagonal among the fields that are no constraints.
    Diagonal,
}

/// The polynomial of a Chebyshev smoother.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Polynomial {
    /// Of the first kind: the least between the bounds.
    First,
    /// Of the fourth kind, which needs only the upper bound.
    Fourth,
    /// Lottes's optimised form of the fourth kind.
    OptimalFourth,
}

/// Colours by a formula: cell k has the colour (index · k) mod count.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ColorFormula {
    /// The number of colours.
    pub(crate) count: Formula,
    /// A whole number for each direction.
    pub(crate) index: OneOrMany<Formula>,
}

impl ColorFormula {
    /// `count` colours, taken in the order 0, 1, ….
    pub fn new(count: impl Into<Formula>, index: impl Into<OneOrMany<Formula>>) -> Self {
        Self { count: count.into(), index: index.into() }
    }
}

impl<S, L> From<ColorFormula> for Shape<S, L, ColorFormula> {
    fn from(formula: ColorFormula) -> Self {
        Self::Object(formula)
    }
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
    /// The unknowns of one finite element. The triangles or tetrahedra of a cell take turns.
    Element,
    /// The unknowns inside the finite elements around a vertex.
    VertexStar,
    /// Those of the last space, and of the other spaces also the unknowns on the boundary of these elements.
    VankaStar,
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
