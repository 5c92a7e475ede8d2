//! The keys of a case file, version 1. The comments become the descriptions in the JSON Schema.

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::document::{Named, Never, OneOrMany, Shape};
use crate::formula::Formula;

/// A multigrid method for lfakit: a built-in model, or a method of your own.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(super) struct CaseFile {
    /// The version of this format: 1.
    #[serde(rename = "version")]
    pub _version: u32,
    /// A name for results and figures.
    pub title: Option<String>,
    /// What the case is about.
    pub description: Option<String>,
    /// A built-in case to start from, such as `safe` or `poisson-2d`.
    pub model: Option<String>,
    /// 1, 2 or 3.
    pub dimension: Option<usize>,
    /// Named numbers or formulas. `h` is the mesh width; `h1`, `h2` and `h3` are those by direction.
    #[serde(default)]
    pub parameters: Named<Formula>,
    /// The unknowns: a list of names on the nodes, or names with their positions in the cell.
    pub fields: Option<Fields>,
    /// Further fields that named operators and auxiliary spaces use.
    pub auxiliary_fields: Option<Fields>,
    /// Named operators, for use in each other, in `operator` and in smoothers.
    #[serde(default)]
    pub operators: Named<Operator>,
    /// The operator A.
    pub operator: Option<Operator>,
    /// The operator that turns the values of a right-hand side into the vector b; by default the identity.
    pub mass: Option<Operator>,
    /// The smoother: a kind, a name from `smoothers`, an object, or a list of these in order.
    pub smoother: Option<Smoother>,
    /// The smoother after the coarse correction, if it differs.
    pub post_smoother: Option<Smoother>,
    /// Named smoothers, for use in others and with `--smoother`.
    #[serde(default)]
    pub smoothers: Named<Smoother>,
    /// For the SAFE models: quadrants in order, such as "1234", or "aligned:K".
    pub sweeps: Option<Word>,
    /// The coarse grids and the cycle.
    #[serde(default)]
    pub cycle: CycleKeys,
    /// The boundary that `solve` and `export` use unless told otherwise; by default `dirichlet`.
    pub boundary: Option<BoundaryKey>,
    /// What `lfa run` computes and draws.
    #[serde(default, rename = "studies")]
    #[schemars(with = "Vec<serde_json::Value>")]
    pub _studies: IgnoredAny,
}

/// Text, which may be typed as a bare number.
pub(super) type Word = serde_json::Value;

/// Names, or names with positions: `node`, `cell`, `x-edge`, `x-face` and so on, or coordinates in [0, 1).
pub(super) type Fields = Shape<Never, Vec<String>, Named<Shape<String, Vec<Formula>, Never>>>;

/// An expression in named operators, the rows of a stencil, a term, or a list of terms.
pub(super) type Operator = Shape<String, Vec<Shape<Formula, Vec<Table>, Term>>, Term>;

/// A stencil as papers print it: x to the right, y upwards, and in 3D a list of planes by rising z.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(!transparent)]
pub(super) struct Table(pub Shape<Formula, Vec<Table>, Never>);

/// Part of an operator: one entry, a stencil, or several terms that share the other keys.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(super) struct Term {
    /// From the row's unknown to the column's, in mesh widths.
    pub offset: Option<OneOrMany<Formula>>,
    /// The coefficient at `offset`.
    pub value: Option<Formula>,
    /// Coefficients in rows, centred on the row's unknown.
    pub stencil: Option<Table>,
    /// The distance between the entries of `stencil`, in mesh widths; by default 1.
    pub spacing: Option<OneOrMany<Formula>>,
    /// Terms to add up.
    pub terms: Option<Vec<Term>>,
    /// In a transfer: a built-in kind for the fields of `row`.
    pub kind: Option<String>,
    /// A factor for every coefficient.
    pub scale: Option<Formula>,
    /// The fields whose equations these are; by default every unknown.
    pub row: Option<OneOrMany<String>>,
    /// The field that is read; by default the one that the offset lands on.
    pub column: Option<String>,
    /// The cells after which the coefficients repeat. They may then depend on x, y and z.
    pub period: Option<OneOrMany<Formula>>,
    /// The one cell of the period that this term is for.
    pub at: Option<OneOrMany<Formula>>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(!transparent)]
pub(super) struct Smoother(pub Shape<String, Vec<Smoother>, Box<SmootherKeys>>);

/// One smoother. Each kind takes some of these keys.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(super) struct SmootherKeys {
    /// The kind of smoother.
    #[schemars(extend("examples" = super::kinds::names()))]
    pub kind: String,
    /// The relaxation weight ω; by default 1.
    pub weight: Option<Formula>,
    /// The fields to relax, in order; by default all.
    pub fields: Option<OneOrMany<String>>,
    /// Whether the fields of a cell, line or block are solved together.
    pub collective: Option<bool>,
    /// `forward`, `backward`, `symmetric`, or signed axes from the fastest to the slowest, such as ["-y", "+x"].
    pub direction: Option<Shape<String, Vec<String>, Never>>,
    /// `lexicographic`, or `wavefront`, in which only unknowns that lie behind in every direction are new.
    pub order: Option<OrderKey>,
    /// The corner of a cell, 0 or 1 by direction, whose node owns the unknowns between the grid lines.
    pub owner: Option<OneOrMany<Formula>>,
    /// The direction of lines: `x`, `y`, `z`, a plane such as `xy`, `alternating`, or a list of these.
    pub axis: Option<OneOrMany<String>>,
    /// The cells of a block, by direction.
    pub block: Option<OneOrMany<Formula>>,
    /// The period of the colours, by direction, or `red-black`.
    pub colors: Option<Shape<Word, Vec<Formula>, Never>>,
    /// `cell`, `star`, or the unknowns of a patch by their offsets from a node.
    pub patch: Option<Shape<PatchKey, Vec<PatchMember>, Never>>,
    /// The cells from one patch to the next; by default 1.
    pub stride: Option<OneOrMany<Formula>>,
    /// The number of Chebyshev steps.
    pub degree: Option<Formula>,
    /// The interval of eigenvalues of the preconditioned operator that Chebyshev damps.
    pub bounds: Option<Vec<Formula>>,
    /// The operator from the auxiliary or distributed unknowns to the true ones.
    pub prolongation: Option<Operator>,
    /// The operator from residuals to the auxiliary equations; by default the transpose of `prolongation`.
    pub restriction: Option<Operator>,
    /// The smoother that this one is built on.
    pub smoother: Option<Smoother>,
    /// How many times to apply it; by default 1.
    pub repeat: Option<Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum OrderKey {
    Lexicographic,
    Wavefront,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum PatchKey {
    /// The unknowns in and around one cell.
    Cell,
    /// A node, its nearest neighbours, and the unknowns between them.
    Star,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PatchMember {
    /// From a node to the unknown, in mesh widths.
    pub offset: OneOrMany<Formula>,
    /// Its field; by default every field in that place.
    pub field: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(super) struct CycleKeys {
    /// Smoothing steps before the coarse correction; by default 1.
    pub pre: Option<Formula>,
    /// Smoothing steps after it; by default 1.
    pub post: Option<Formula>,
    /// The coarsening factor, for all directions or by direction; by default 2.
    pub coarsening: Option<OneOrMany<Formula>>,
    /// How coarse operators are formed; by default `rediscretize`.
    pub coarse: Option<CoarseKey>,
    /// The number of grids in the analysis; by default 2.
    pub levels: Option<Formula>,
    /// The shape of the cycle; by default `V`.
    pub shape: Option<ShapeKey>,
    /// `linear` (the default), `constant`, `cell-centered`, `staggered`, `edge`, `face`, `lagrange`, or a stencil.
    pub prolongation: Option<Operator>,
    /// `full-weighting`, `half-weighting`, `injection`, `transpose`, a kind of prolongation, or a stencil.
    pub restriction: Option<Operator>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum CoarseKey {
    /// Evaluate the formulas again with the coarse mesh width.
    Rediscretize,
    /// R A P.
    Galerkin,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub(super) enum ShapeKey {
    V,
    W,
    F,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(super) enum BoundaryKey {
    Dirichlet,
    Periodic,
}

/// The text of a [`Word`].
pub(super) fn text_of(word: &Word) -> String {
    word.as_str().map_or_else(|| word.to_string(), str::to_owned)
}
