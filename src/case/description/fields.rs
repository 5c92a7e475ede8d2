//! The unknowns, and where in a cell they lie.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::keys::keys;
use crate::case::document::{Named, Never, Shape};
use crate::formula::Formula;

/// A list of fields, where a bare name lies on the nodes; or an object of names with their positions.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
#[schemars(!transparent)]
pub struct Fields(Shape<Never, Vec<Shape<String, Never, Field>>, Named<Position>>);

pub(crate) type Position = Shape<String, Vec<Formula>, Never>;

keys! {
    /// A field of unknowns, one in each cell.
    pub struct Field [
        /// Letters, digits, `_` and `-`.
        pub(crate) name: String,
    ] {
        /// `node` (the default), `cell`, `x-edge`, `x-face` and so on, or coordinates in [0, 1).
        position: Position,
    }
}

impl Field {
    /// A field on the nodes.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), position: None }
    }
}

impl Fields {
    pub(crate) fn list(&self) -> Vec<Field> {
        let listed = |item: &Shape<String, Never, Field>| match item {
            Shape::Scalar(name) => Field::new(name),
            Shape::List(never) => match *never {},
            Shape::Object(field) => field.clone(),
        };
        match &self.0 {
            Shape::Scalar(never) => match *never {},
            Shape::List(items) => items.iter().map(listed).collect(),
            Shape::Object(named) => named.iter().map(|(name, at)| Field::new(name).position(at.clone())).collect(),
        }
    }
}

impl From<&str> for Field {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl<F: Into<Field>> From<Vec<F>> for Fields {
    fn from(fields: Vec<F>) -> Self {
        Self(Shape::List(fields.into_iter().map(|field| Shape::Object(field.into())).collect()))
    }
}

impl<F: Into<Field>, const N: usize> From<[F; N]> for Fields {
    fn from(fields: [F; N]) -> Self {
        Vec::from(fields).into()
    }
}
