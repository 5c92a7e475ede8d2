//! Which blocks or patches take their turn together.

use super::lattice::Cell;
use super::period::Period;

/// A periodic set of blocks or patches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Colour {
    All,
    /// The sum of the indices is odd or even. Its period counts as 2 in every direction.
    Parity {
        odd: bool,
        dimension: usize,
    },
    Residue {
        period: Period,
        residue: Cell,
    },
}

impl Colour {
    pub fn contains(self, index: Cell) -> bool {
        match self {
            Self::All => true,
            Self::Parity { odd, .. } => (index.iter().sum::<i32>() % 2 != 0) == odd,
            Self::Residue { period, residue } => period.reduce(index) == residue,
        }
    }

    pub fn period(self) -> Period {
        match self {
            Self::All => Period::UNIT,
            Self::Parity { dimension, .. } => std::array::from_fn(|axis| if axis < dimension { 2 } else { 1 }).into(),
            Self::Residue { period, .. } => period,
        }
    }

    /// The share of all indices that have this colour.
    pub fn share(self) -> f64 {
        self.period().cells().filter(|&index| self.contains(index)).count() as f64 / self.period().volume() as f64
    }
}
