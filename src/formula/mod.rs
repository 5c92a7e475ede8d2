//! Formulas as users type them, such as `(2 + 2*eps) / h^2`.
//!
//! A [`Formula`] is only syntax. A [`Scope`] gives its names a meaning, and turns it into a number or, if it
//! depends on the coordinates, into a [`SpatialFunction`]. Values are complex, but real operands always go
//! through real arithmetic, so `sqrt(-1)` is an error and no real result has a stray imaginary part.

mod arithmetic;
mod bernoulli;
mod complex;
mod expression;
mod json;
mod lexer;
mod name;
mod order;
mod parser;
mod scope;
mod spatial;
mod table;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

pub(crate) use bernoulli::bernoulli;
pub(crate) use order::dependency_order;
pub(crate) use scope::Scope;
pub(crate) use spatial::SpatialFunction;

use crate::Result;
use arithmetic::finite;
use expression::Expression;
use name::Name;

/// A parsed formula. It displays as its source text, and compares by structure, so `1.0` equals `1`.
#[derive(Clone)]
pub(crate) struct Formula(Arc<Parsed>);

struct Parsed {
    text: String,
    expression: Expression,
    /// What each [`Expression::Variable`] stands for.
    names: Vec<Name>,
}

impl Formula {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let (expression, names) = parser::parse(text)?;
        Ok(Self(Arc::new(Parsed { text: text.to_owned(), expression, names })))
    }

    /// The names it refers to, once each and as typed. They include `x`, `y`, `z` and `i`, which a scope may
    /// define, but not `pi` or the functions.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.names.iter().map(|name| name.text.as_str())
    }
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        let is_short = value == 0.0 || (1e-3..1e15).contains(&value.abs());
        let text = if is_short { value.to_string() } else { format!("{value:e}") };
        let expression = finite(value.into()).into();
        Self(Arc::new(Parsed { text, expression, names: Vec::new() }))
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.0.expression == other.0.expression && self.names().eq(other.names())
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Formula").field(&self.0.text).finish()
    }
}

/// Splits at the commas outside brackets, and trims the items. There is always at least one, perhaps empty.
pub(crate) fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0_usize;
    let ends_item = |c| {
        match c {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0
    };
    text.split(ends_item).map(str::trim).collect()
}
