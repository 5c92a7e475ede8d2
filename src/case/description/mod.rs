//! A case file as Rust types. Each key has a setter of its name, and serde reads and writes the file's JSON.
//!
//! ```
//! use lfakit::Case;
//! use lfakit::description::{CoarseOperator, CycleKeys, Description, Smoother, Term};
//!
//! let method = Description::new(1)
//!     .parameter("h", "1/64")
//!     .operator(Term::new().stencil([-1, 2, -1]).scale("1/h^2"))
//!     .smoother(Smoother::jacobi().weight("2/3"))
//!     .cycle(CycleKeys::new().coarse(CoarseOperator::Galerkin));
//! assert!((Case::new("mine", method)?.two_grid()?.factor - 1.0 / 9.0).abs() < 1e-9);
//! # Ok::<(), lfakit::Error>(())
//! ```
//!
//! A setter takes what the key takes: numbers, formulas and names as text, and arrays or vectors of these. Nothing is
//! checked before [`Case::new`](crate::Case::new).

mod boundary;
mod cycle;
mod fields;
mod keys;
pub(crate) mod kinds;
mod operator;
mod smoother;
mod spaces;

use serde_json::Value;

pub use cycle::*;
pub use fields::{Field, Fields};
pub(crate) use keys::{Keys, keys};
pub use operator::*;
pub use smoother::*;
pub use spaces::*;

use super::document::{List, Named};
use crate::Result;
pub use crate::formula::Formula;
use crate::solver::Boundaries;
use crate::spelling::{canonical, unknown};
use kinds::SmootherKind;

/// The newest version of the case format.
pub(crate) const VERSION: u32 = 1;

keys! {
    /// A multigrid method for lfakit: a built-in model, or a method of your own.
    pub struct Description [
        /// The version of this format: 1.
        #[schemars(range(min = 1, max = 1))]
        pub(crate) version: u32,
        /// 1, 2 or 3.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schemars(range(min = 1, max = 3))]
        pub(crate) dimension: Option<usize>,
        /// A built-in case to start from, such as `safe` or `poisson-2d`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub(crate) model: Option<String>,
        /// Named numbers or formulas. `h` is the mesh width; `h1`, `h2` and `h3` are those by direction.
        #[serde(default, skip_serializing_if = "is_default")]
        pub(crate) parameters: Named<Formula>,
        /// Named operators, for use in each other, in `operator` and in smoothers.
        #[serde(default, skip_serializing_if = "is_default")]
        pub(crate) operators: Named<Operator>,
        /// Named smoothers, for use in others and with `--smoother`.
        #[serde(default, skip_serializing_if = "is_default")]
        pub(crate) smoothers: Named<Smoothers>,
        /// The coarse grids and the cycle.
        #[serde(default, skip_serializing_if = "is_default")]
        pub(crate) cycle: CycleKeys,
        /// What `lfa run` computes and draws.
        #[serde(default, skip_serializing_if = "is_default")]
        #[schemars(with = "Vec<Value>")]
        pub(crate) studies: Value,
    ] {
        /// A name for results and figures.
        title: String,
        /// What the case is about.
        description: String,
        /// The basis vectors of the cells in units of h, or `triangular`; by default they are square.
        lattice: LatticeKey,
        /// The unknowns, in the order in which they are relaxed.
        fields: Fields,
        /// Finite element spaces, which stand in for `fields`.
        spaces: List<Space>,
        /// The elements in a cell; by default `boxes`.
        mesh: Mesh,
        /// The weak form of the operator A, such as `inner(grad(u), grad(v))`. It stands in for `operator`.
        form: String,
        /// A built-in discretisation, which stands in for `fields` and `operator`, and names further operators.
        scheme: SchemeKind,
        /// Further fields that named operators and auxiliary spaces use.
        auxiliary_fields: Fields,
        /// The operator A.
        operator: Operator,
        /// The operator that turns the values of a right-hand side into the vector b; by default the identity, or
        /// the mass matrix of the `spaces`.
        mass: Operator,
        /// Whether the coefficients are exact as they are rounded, so that what cancels in products of operators is meant to.
        /// The analysis then follows nearly singular symbols much further. By default only a `scheme` is exact.
        exact: bool,
        /// The velocity that carries the solution, by direction. Aligned sweeps follow it.
        flow: List<Formula>,
        /// The smoother: a kind, a name from `smoothers`, an object, or a list of these in order.
        smoother: Smoothers,
        /// The smoother after the coarse correction, if it differs.
        post_smoother: Smoothers,
        /// For `downwind` smoothers: quadrants in order, such as "1234", or "aligned:K"; by default all in turn.
        sweeps: Value,
        /// The boundary that `solve` and `export` use unless told otherwise; by default `dirichlet`.
        boundary: Boundaries,
    }
}

impl Description {
    /// A method of your own, in 1, 2 or 3 dimensions. It needs an `operator`.
    pub fn new(dimension: usize) -> Self {
        Self { version: VERSION, dimension: Some(dimension), ..Self::default() }
    }

    /// A method that starts from a built-in case.
    pub fn model(name: impl Into<String>) -> Self {
        Self { version: VERSION, model: Some(name.into()), ..Self::default() }
    }

    /// Sets a parameter to a number or a formula.
    #[must_use]
    pub fn parameter(mut self, name: &str, value: impl Into<Formula>) -> Self {
        self.parameters.set(name, value.into());
        self
    }

    /// Names an operator, for use in others and in smoothers.
    #[must_use]
    pub fn named_operator(mut self, name: &str, operator: impl Into<Operator>) -> Self {
        self.operators.set(name, operator.into());
        self
    }

    /// Names a smoother, for use in others and as the option `smoother`.
    #[must_use]
    pub fn named_smoother(mut self, name: &str, smoother: impl Into<Smoothers>) -> Self {
        self.smoothers.set(name, smoother.into());
        self
    }

    /// The coarse grids and the cycle.
    #[must_use]
    pub fn cycle(self, cycle: CycleKeys) -> Self {
        Self { cycle, ..self }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.exact.unwrap_or(self.scheme.is_some())
    }

    /// Whether its equations are integrals over elements, which add up on a coarser grid rather than average.
    pub(crate) fn has_elements(&self) -> bool {
        self.spaces.is_some() || self.scheme.is_some()
    }

    /// The entry of `smoothers` with this name in any spelling.
    pub(crate) fn smoother_named(&self, name: &str) -> Option<&(String, Smoothers)> {
        let name = canonical(name);
        self.smoothers.iter().find(|(known, _)| *known == name || canonical(known) == name)
    }

    /// The kind with this name, for one that is not in `smoothers`.
    pub(crate) fn kind_named(&self, name: &str) -> Result<SmootherKind> {
        SmootherKind::named(name).map_err(|_| {
            let kinds = kinds::names().into_iter().filter(|kind| self.smoother_named(kind).is_none());
            unknown("smoother", name, self.smoothers.iter().map(|(name, _)| name.as_str()).chain(kinds))
        })
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The text of a word, which may have been typed as a bare number.
pub(crate) fn text_of(word: &Value) -> String {
    word.as_str().map_or_else(|| word.to_string(), str::to_owned)
}
