//! Formulas as users type them, such as `(2 + 2*eps) / h^2`.
//!
//! A [`Formula`] is only syntax. A [`Scope`] gives its names a meaning, and turns it into a number or, if it
//! depends on the coordinates, into a [`SpatialFunction`]. Values are complex, but real operands always go
//! through real arithmetic, so `sqrt(-1)` is an error and no real result has a stray imaginary part.
//!
//! A weak form has the same grammar, with tensors for values. A scope expands it into [`FormTerm`]s. Any other
//! [`Meaning`] of the grammar leaves its numbers to [`Scalars`].

mod arithmetic;
mod bernoulli;
mod complex;
mod foreign;
mod form;
mod json;
mod lexer;
mod name;
mod order;
mod parser;
mod scalar;
mod scope;
mod spatial;
mod table;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_complex::Complex64;

pub(crate) use arithmetic::{Binary, Unary};
pub(crate) use bernoulli::bernoulli;
pub(crate) use form::{Argument, FormTerm, Jet, is_name};
pub(crate) use name::{is_word_character, names_in};
pub(crate) use order::dependency_order;
pub(crate) use parser::{Meaning, Meant, read};
pub(crate) use scalar::{ScalarFunction, Scalars};
pub(crate) use scope::Scope;
pub(crate) use spatial::SpatialFunction;
pub(crate) use tree::Tree;

use crate::{Error, Result};
use arithmetic::{Computed, Fault, finite};
use name::Name;

/// A number, or a formula in the parameters of a case, such as `(2 + 2*eps) / h^2`.
///
/// It displays as its text, and compares by structure, so `1.0` equals `1`. [`str::parse`] reports a mistake at once.
/// `From` keeps a text that does not parse, and the error comes when the case is checked.
#[derive(Clone)]
pub struct Formula(Arc<Parsed>);

struct Parsed {
    text: String,
    tree: Tree,
    /// What each [`Tree::Variable`] stands for.
    names: Vec<Name>,
    /// Why the text is no formula.
    mistake: Option<Error>,
}

impl Formula {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let mut scalars = Scalars::default();
        let tree = parser::read(text, &mut scalars)?;
        Ok(Self::new(text, tree, scalars.names))
    }

    fn new(text: &str, tree: Tree, names: Vec<Name>) -> Self {
        Self(Arc::new(Parsed { text: text.to_owned(), tree, names, mistake: None }))
    }

    /// A formula without the `names` that it does not use, which would make it seem to vary as they do.
    fn with_own_names(text: &str, tree: &Tree, names: &[Name]) -> Self {
        let (mut own, mut variables) = (Vec::new(), Vec::new());
        for (index, name) in names.iter().enumerate() {
            variables.push(Tree::Variable(own.len()));
            if tree.any_leaf(&|leaf| *leaf == Tree::Variable(index)) {
                own.push(name.clone());
            }
        }
        Self::new(text, tree.substitute(&variables), own)
    }

    fn constant(text: String, value: Computed<Complex64>, mistake: Option<Error>) -> Self {
        Self(Arc::new(Parsed { text, tree: value.into(), names: Vec::new(), mistake }))
    }

    /// Refuses a text that was kept though it does not parse.
    pub(crate) fn check(&self) -> Result<()> {
        self.0.mistake.clone().map_or(Ok(()), Err)
    }

    /// The names it refers to, once each and as typed. They include `x`, `y`, `z` and `i`, which a scope may
    /// define, but not `pi` or the functions.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.names.iter().map(|name| name.text.as_str())
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl From<&str> for Formula {
    fn from(text: &str) -> Self {
        Self::parse(text).unwrap_or_else(|error| Self::constant(text.to_owned(), Err(Fault::NotFinite), Some(error)))
    }
}

impl From<String> for Formula {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<Complex64> for Formula {
    fn from(value: Complex64) -> Self {
        let digits = |part: f64| {
            let is_short = part == 0.0 || (1e-3..1e15).contains(&part.abs());
            if is_short { part.to_string() } else { format!("{part:e}") }
        };
        let text = match value {
            Complex64 { re, im: 0.0 } => digits(re),
            Complex64 { re: 0.0, im } => format!("{}i", digits(im)),
            Complex64 { re, im } => {
                format!("{} {} {}i", digits(re), if im < 0.0 { '-' } else { '+' }, digits(im.abs()))
            }
        };
        // A sum is parsed, so that it equals the formula that is read back from its text.
        let is_sum = value.is_finite() && value.re != 0.0 && value.im != 0.0;
        if is_sum { text.into() } else { Self::constant(text, finite(value), None) }
    }
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Complex64::from(value).into()
    }
}

impl From<i32> for Formula {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<usize> for Formula {
    fn from(value: usize) -> Self {
        (value as f64).into()
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0.mistake, &other.0.mistake) {
            (None, None) => self.0.tree == other.0.tree && self.names().eq(other.names()),
            _ => self.0.text == other.0.text,
        }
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
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        c == ',' && depth == 0
    };
    text.split(ends_item).map(str::trim).collect()
}
