//! Operators: stencils, terms and expressions.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::Value;

use super::keys::keys;
use crate::case::document::{List, Never, OneOrMany, Shape, shaped_like};
use crate::formula::Formula;

/// An expression in named operators, the rows of a stencil or of blocks, a term, or a list of terms.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
#[schemars(!transparent)]
pub struct Operator(pub(crate) Shape<String, Vec<Item>, Box<Term>>);

/// An entry or a row of a stencil, or a term.
type Item = Shape<Formula, Vec<Table>, Term>;

/// A stencil as papers print it: x to the right, y upwards, and in 3D a list of planes by rising z.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
#[schemars(!transparent)]
pub struct Table(pub(crate) Shape<Entry, Vec<Table>, Never>);

/// A formula or, in a table of blocks, an operator expression, which need not parse as a formula.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(transparent)]
pub(crate) struct Entry(pub Formula);

/// A factor for all directions, one for each, basis vectors, or a name.
pub(crate) type Sublattice = OneOrMany<OneOrMany<Formula>>;

/// A name, or basis vectors.
pub(crate) type LatticeKey = Shape<String, Vec<OneOrMany<Formula>>, Never>;

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let is_operator = |text: &str| {
            ["'", "’", "ᵀ", ".T", "transpose", "inv", "diag", "lower", "upper"].iter().any(|mark| text.contains(mark))
        };
        match Value::deserialize(deserializer)? {
            Value::String(text) if is_operator(&text) => Ok(Self(text.into())),
            value => Formula::deserialize(value).map(Self).map_err(de::Error::custom),
        }
    }
}

impl<T: Into<Formula>> From<T> for Entry {
    fn from(value: T) -> Self {
        Self(value.into())
    }
}

keys! {
    /// Part of an operator: one entry, a stencil, or several terms that share the other keys.
    pub struct Term {
        /// From the row's unknown to the column's, in mesh widths.
        offset: OneOrMany<Formula>,
        /// The coefficient at `offset`.
        value: Formula,
        /// Coefficients in rows, centred on the row's unknown.
        stencil: Table,
        /// The distance between the entries of `stencil`, in mesh widths; by default 1.
        spacing: OneOrMany<Formula>,
        /// Terms to add up.
        terms: List<Term>,
        /// A weak form in the case's `spaces`.
        form: String,
        /// In a transfer: a built-in kind for the fields of `row`.
        kind: String,
        /// A factor for every coefficient.
        scale: Formula,
        /// The fields whose equations these are; by default every unknown.
        row: OneOrMany<String>,
        /// The field that is read; by default the one that the offset lands on.
        column: String,
        /// The cells after which the coefficients repeat, by direction or as a matrix. Without it, formulas in x, y and z are
        /// varying coefficients.
        period: Sublattice,
        /// The one cell of the period that this term is for.
        at: OneOrMany<Formula>,
    }
}

impl Term {
    /// A term without keys, to which `stencil`, `offset` and `value`, or `terms` must be given.
    pub fn new() -> Self {
        Self::default()
    }
}

shaped_like!(Operator, lists of Item, &str, String);
shaped_like!(Table, lists of Table, &str, String, f64, i32, num_complex::Complex64, Formula);

impl From<Term> for Operator {
    fn from(term: Term) -> Self {
        Self(Shape::Object(Box::new(term)))
    }
}

impl<S, L> From<Term> for Shape<S, L, Term> {
    fn from(term: Term) -> Self {
        Self::Object(term)
    }
}
