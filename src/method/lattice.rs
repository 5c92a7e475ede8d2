//! Cells, periods and fields. Everything has three components; a direction that is not used has period 1.

use num_integer::gcd;

use crate::{Error, Result};

/// The index of a cell, a shift between two, or a number of cells in each direction.
pub(crate) type Cell = [i32; 3];

pub(crate) const ORIGIN: Cell = [0; 3];
pub(crate) const UNIT: Cell = [1; 3];

/// The largest order of a symbol: coupled harmonics times fields.
pub(crate) const MAX_HARMONICS: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Field {
    pub name: String,
    /// Where in the cell its unknown lies; each component is in [0, 1).
    pub position: [f64; 3],
}

impl Field {
    /// Whether its unknowns lie between the grid lines that cross `axis`.
    pub fn is_staggered(&self, axis: usize) -> bool {
        self.position[axis] != 0.0
    }
}

pub(crate) fn zip(a: Cell, b: Cell, combine: impl Fn(i32, i32) -> i32) -> Cell {
    [combine(a[0], b[0]), combine(a[1], b[1]), combine(a[2], b[2])]
}

/// A shift by `steps` cells in one direction.
pub(crate) fn along(axis: usize, steps: i32) -> Cell {
    std::array::from_fn(|other| if other == axis { steps } else { 0 })
}

pub(crate) fn plus(a: Cell, b: Cell) -> Cell {
    zip(a, b, |a, b| a + b)
}

pub(crate) fn minus(a: Cell, b: Cell) -> Cell {
    zip(a, b, |a, b| a - b)
}

pub(crate) fn volume(extent: Cell) -> usize {
    extent.iter().fold(1, |product, &n| product.saturating_mul(n.max(0) as usize))
}

/// The cells of a box at the origin, x fastest.
pub(crate) fn cells(extent: Cell) -> impl Iterator<Item = Cell> + Clone {
    (0..extent[2]).flat_map(move |z| (0..extent[1]).flat_map(move |y| (0..extent[0]).map(move |x| [x, y, z])))
}

/// The place of `cell`, taken modulo `period`, among [`cells`].
pub(crate) fn index_of(cell: Cell, period: Cell) -> usize {
    let [x, y, z] = zip(cell, period, i32::rem_euclid).map(|k| k as usize);
    x + period[0] as usize * (y + period[1] as usize * z)
}

/// The least common multiple by direction.
pub(crate) fn common_period(a: Cell, b: Cell) -> Cell {
    zip(a, b, |a, b| (a / gcd(a, b)).saturating_mul(b))
}

/// The least number of cells that holds whole periods in every direction.
pub(crate) fn common_multiple(period: Cell) -> usize {
    period.into_iter().map(|m| [m; 3]).fold(UNIT, common_period)[0] as usize
}

/// Refuses a period that no symbol could be formed for.
pub(crate) fn checked_period(period: Cell) -> Result<Cell> {
    match volume(period) {
        harmonics if harmonics > MAX_HARMONICS => Err(Error::input(format!(
            "the periods combine to {harmonics} coupled harmonics; the limit is {MAX_HARMONICS}"
        ))),
        _ => Ok(period),
    }
}
