//! Operator algebra with inverses, kept as it was written, so that a bounded grid can do it with its own matrices.
//!
//! Every expression maps a vector on some fields to one on others, and counts as zero on the rest.

use num_complex::Complex64;

use super::lattice::{ORIGIN, UNIT, precedes};
use super::stencil::{Coupling, Stencil};

/// `S` is a step of the smoothers that stand in for inverses.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression<S> {
    /// The operator that is being smoothed.
    Operator,
    Stencil(Stencil),
    /// Some entries of an expression that has no inverses but of diagonals.
    Part(Part, Box<Self>),
    Scaled(Complex64, Box<Self>),
    Transposed(Box<Self>),
    Sum(Box<[Self; 2]>),
    /// The second acts first.
    Product(Box<[Self; 2]>),
    /// On the fields that the expression acts on.
    Inverse(Box<Self>),
    /// B/ρ(BA), with the matrices of a finite grid. It serves where coefficients vary, so that there is no symbol.
    Normalised(Box<Self>),
    /// An approximate inverse on `fields`: what `steps` make of `operator` y = r from y = 0.
    Smoothed {
        fields: Vec<usize>,
        operator: Box<Self>,
        steps: Vec<S>,
    },
}

/// The triangular parts are strict. Unknowns are in the order of their cells, x fastest, and then of their fields.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Diagonal,
    Lower,
    Upper,
    Block { rows: Vec<usize>, columns: Vec<usize> },
}

impl Part {
    pub fn contains(&self, c: &Coupling) -> bool {
        let is_lower = || if c.shift == ORIGIN { c.column < c.row } else { precedes(c.shift, [0, 1, 2], UNIT) };
        match self {
            Self::Diagonal => c.is_diagonal(),
            Self::Lower => is_lower(),
            Self::Upper => !is_lower() && !c.is_diagonal(),
            Self::Block { rows, columns } => rows.contains(&c.row) && columns.contains(&c.column),
        }
    }
}

impl<S> Expression<S> {
    pub fn identity(fields: &[usize]) -> Self {
        Self::Stencil(Stencil::identity(fields))
    }

    /// A block of the operator that is being smoothed.
    pub fn block(rows: &[usize], columns: &[usize]) -> Self {
        Self::Operator.part(Part::Block { rows: rows.to_vec(), columns: columns.to_vec() })
    }

    pub fn part(self, part: Part) -> Self {
        Self::Part(part, Box::new(self))
    }

    pub fn scaled(self, factor: impl Into<Complex64>) -> Self {
        Self::Scaled(factor.into(), Box::new(self))
    }

    pub fn plus(self, other: Self) -> Self {
        Self::Sum(Box::new([self, other]))
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(-1.0))
    }

    /// `self` after `other`.
    pub fn times(self, other: Self) -> Self {
        Self::Product(Box::new([self, other]))
    }

    pub fn inverse(self) -> Self {
        Self::Inverse(Box::new(self))
    }

    /// Itself and every expression within it, but for those in a smoother's steps.
    pub fn nodes(&self) -> Vec<&Self> {
        let inner: &[Self] = match self {
            Self::Operator | Self::Stencil(_) => &[],
            Self::Sum(pair) | Self::Product(pair) => &pair[..],
            Self::Part(_, only)
            | Self::Scaled(_, only)
            | Self::Transposed(only)
            | Self::Inverse(only)
            | Self::Normalised(only)
            | Self::Smoothed { operator: only, .. } => std::slice::from_ref(only),
        };
        inner.iter().flat_map(Self::nodes).chain([self]).collect()
    }
}
