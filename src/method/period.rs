//! Sublattices of the cells: a [`Coarsening`] is one with a chosen basis, and a [`Period`] one without.
//!
//! Sizes saturate, so that an absurd sublattice is refused for its volume and does not overflow.

use std::array::from_fn;
use std::ops::Index;

use num_integer::gcd;

use super::lattice::{Cell, ORIGIN, along, cells, dot, index_of, minus, volume};
use crate::{Error, Result};

/// The largest order of a symbol: coupled harmonics times fields.
pub(crate) const MAX_HARMONICS: usize = 256;

/// The basis vectors of a coarse lattice, in fine cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coarsening([Cell; 3]);

/// The shifts after which something repeats. The basis is in Hermite normal form: (a, 0, 0), (·, b, 0) and (·, ·, c),
/// so the box of a × b × c cells holds one of each class. Indexing gives the sides of that box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Period(Coarsening);

impl From<Cell> for Coarsening {
    fn from(factors: Cell) -> Self {
        Self(from_fn(|axis| along(axis, factors[axis])))
    }
}

impl From<Cell> for Period {
    fn from(extent: Cell) -> Self {
        Self(extent.into())
    }
}

impl PartialEq<Cell> for Period {
    fn eq(&self, extent: &Cell) -> bool {
        *self == Self::from(*extent)
    }
}

impl Index<usize> for Period {
    type Output = i32;
    fn index(&self, axis: usize) -> &i32 {
        &self.0.0[axis][axis]
    }
}

fn saturated(number: i128) -> i32 {
    number.clamp((-i32::MAX).into(), i32::MAX.into()) as i32
}

impl Coarsening {
    pub const NONE: Self = Self([[1, 0, 0], [0, 1, 0], [0, 0, 1]]);

    /// `None` if the vectors are linearly dependent.
    pub fn new(vectors: [Cell; 3]) -> Option<Self> {
        Some(Self(vectors)).filter(|coarsening| coarsening.volume() > 0)
    }

    pub fn vectors(self) -> [Cell; 3] {
        self.0
    }

    /// The factor in each direction, if it is diagonal.
    pub fn factors(self) -> Option<Cell> {
        Some(from_fn(|axis| self.0[axis][axis])).filter(|&factors: &Cell| self == factors.into() && volume(factors) > 0)
    }

    /// The fine cells in a coarse one.
    pub fn volume(self) -> usize {
        self.dual().1.try_into().unwrap_or(usize::MAX)
    }

    /// Vectors w and a positive d with wᵢ · bⱼ = d δᵢⱼ, where b is the basis; d is the volume.
    pub fn dual(self) -> ([[i128; 3]; 3], i128) {
        let b = |i: usize, axis: usize| i128::from(self.0[i % 3][axis % 3]);
        let w: [[i128; 3]; 3] =
            from_fn(|i| from_fn(|a| b(i + 1, a + 1) * b(i + 2, a + 2) - b(i + 1, a + 2) * b(i + 2, a + 1)));
        let determinant: i128 = (0..3).map(|axis| w[0][axis] * b(0, axis)).sum();
        (w.map(|vector| vector.map(|entry| entry * determinant.signum())), determinant.abs())
    }

    /// The fine cell at which a coarse one starts.
    pub fn fine(self, coarse: Cell) -> Cell {
        from_fn(|axis| saturated((0..3).map(|i| i128::from(coarse[i]) * i128::from(self.0[i][axis])).sum()))
    }

    /// A point given in coarse cells, in fine ones.
    pub fn fine_point(self, coarse: [f64; 3]) -> [f64; 3] {
        from_fn(|axis| (0..3).map(|i| coarse[i] * f64::from(self.0[i][axis])).sum())
    }

    /// The coarse cell that starts at a fine one, if any does.
    pub fn coarse(self, fine: Cell) -> Option<Cell> {
        let (dual, volume) = self.dual();
        let scaled = dual.map(|w| (0..3).map(|axis| w[axis] * i128::from(fine[axis])).sum::<i128>());
        scaled.iter().all(|k| k.checked_rem(volume) == Some(0)).then(|| scaled.map(|k| saturated(k / volume)))
    }

    /// This coarsening, and then `next` of the lattice that it gives.
    pub fn then(self, next: Self) -> Self {
        Self(next.0.map(|vector| self.fine(vector)))
    }

    pub fn period(self) -> Period {
        Period::spanned(self.0.map(|vector| vector.map(i128::from)).to_vec())
    }

    /// A period of the coarse lattice, in fine cells.
    pub fn fine_period(self, coarse: Period) -> Period {
        self.then(coarse.0).period()
    }

    /// The period, in coarse cells, of something that has the period `fine`.
    pub fn coarse_period(self, fine: Period) -> Period {
        Self(common_period(fine, self.period()).0.0.map(|vector| self.coarse(vector).unwrap_or(ORIGIN))).period()
    }
}

impl Period {
    pub const UNIT: Self = Self(Coarsening::NONE);

    /// Of the lattice that `vectors` span, the part in which all components but the first three are zero.
    fn spanned<const N: usize>(mut vectors: Vec<[i128; N]>) -> Self {
        let less =
            |a: [i128; N], times: i128, b: [i128; N]| from_fn(|k| a[k].saturating_sub(times.saturating_mul(b[k])));
        let mut basis = [[0; N]; N];
        for axis in (0..N).rev() {
            // Euclid's algorithm gathers the component in one vector.
            for vector in &mut vectors {
                while vector[axis] != 0 {
                    let rest = less(basis[axis], basis[axis][axis].saturating_div(vector[axis]), *vector);
                    basis[axis] = std::mem::replace(vector, rest);
                }
            }
            if basis[axis][axis] == 0 {
                return [i32::MAX; 3].into();
            }
            basis[axis] = less([0; N], -basis[axis][axis].signum(), basis[axis]);
            for later in axis + 1..N {
                basis[later] = less(basis[later], basis[later][axis].div_euclid(basis[axis][axis]), basis[axis]);
            }
        }
        Self(Coarsening(from_fn(|i| from_fn(|axis| saturated(basis[i][axis])))))
    }

    /// The cells k for which `index` · k is a multiple of `count`.
    pub fn kernel(index: Cell, count: i32) -> Self {
        let unit = |axis: usize| from_fn(|k| if k == 3 { index[axis].into() } else { i128::from(k == axis) });
        Self::spanned((0..3).map(unit).chain([[0, 0, 0, count.into()]]).collect())
    }

    pub fn basis(self) -> Coarsening {
        self.0
    }

    pub fn extent(self) -> Cell {
        from_fn(|axis| self[axis])
    }

    pub fn is_diagonal(self) -> bool {
        self == self.extent()
    }

    pub fn volume(self) -> usize {
        volume(self.extent())
    }

    /// One cell of each class, x fastest.
    pub fn cells(self) -> impl Iterator<Item = Cell> + Clone {
        cells(self.extent())
    }

    /// The one of its [`cells`](Self::cells) that `cell` repeats.
    pub fn reduce(self, cell: Cell) -> Cell {
        (0..3).rev().fold(cell, |cell, axis| {
            let times = cell[axis].div_euclid(self[axis]);
            minus(cell, self.0.0[axis].map(|step| step * times))
        })
    }

    pub fn contains(self, shift: Cell) -> bool {
        self.reduce(shift) == ORIGIN
    }

    /// The least number of cells along each axis after which it repeats.
    pub fn rectangle(self) -> Cell {
        let (dual, volume) = self.0.dual();
        from_fn(|axis| saturated(volume / dual.iter().fold(volume, |divisor, w| gcd(divisor, w[axis]))))
    }

    /// The frequencies 2πn/`order` that have this period, by their n. `order` is a multiple of [`common_multiple`].
    /// Harmonic j among [`cells`](Self::cells) turns jᵢ times along basis vector i.
    pub fn harmonics(self, order: usize) -> impl Iterator<Item = Cell> + Clone {
        let ((dual, volume), order) = (self.0.dual(), order as i128);
        self.cells().map(move |j| {
            let scaled = |axis: usize| (0..3).map(|i| i128::from(j[i]) * dual[i][axis]).sum::<i128>();
            from_fn(|axis| (scaled(axis) * order / volume).rem_euclid(order) as i32)
        })
    }

    /// The place among [`harmonics`](Self::harmonics) of the one that turns `turns[i]` times along basis vector i.
    pub fn harmonic_index(self, turns: Cell) -> usize {
        // A whole turn from cell to cell along an axis changes nothing.
        let reduced = (0..3).fold(turns, |turns, axis| {
            let times = turns[axis].div_euclid(self[axis]);
            minus(turns, self.0.0.map(|vector| dot(vector, along(axis, times))))
        });
        index_of(reduced, self.extent())
    }
}

/// The shifts that belong to both.
pub(crate) fn common_period(a: impl Into<Period>, b: impl Into<Period>) -> Period {
    // The pairs (u, u − v) with u in a and v in b end in zero where u is in both.
    let pair = |first: Cell, second: Cell| -> [i128; 6] { from_fn(|k| [first, second][k / 3][k % 3].into()) };
    match (a.into(), b.into()) {
        (a, b) if a == b || b == Period::UNIT => a,
        (a, b) => Period::spanned([a.0.0.map(|u| pair(u, u)), b.0.0.map(|v| pair(ORIGIN, v))].concat()),
    }
}

/// The least number of cells that holds whole periods in every direction.
pub(crate) fn common_multiple(period: impl Into<Period>) -> usize {
    period.into().rectangle().into_iter().fold(1, |a, b| (a / gcd(a, b)).saturating_mul(b)) as usize
}

/// Refuses a period that no symbol could be formed for.
pub(crate) fn checked_period(period: impl Into<Period>) -> Result<Period> {
    let period = period.into();
    match period.volume() {
        harmonics if harmonics > MAX_HARMONICS => Err(Error::input(format!(
            "the periods combine to {harmonics} coupled harmonics; the limit is {MAX_HARMONICS}"
        ))),
        _ => Ok(period),
    }
}
