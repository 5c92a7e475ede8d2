//! Cells and fields. Everything has three components; a direction that is not used has period 1.

/// The index of a cell, a shift between two, or a number of cells in each direction.
pub(crate) type Cell = [i32; 3];

pub(crate) const ORIGIN: Cell = [0; 3];
pub(crate) const UNIT: Cell = [1; 3];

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

pub(crate) fn dot(a: Cell, b: Cell) -> i32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn volume(extent: Cell) -> usize {
    extent.iter().fold(1, |product, &n| product.saturating_mul(n.max(0) as usize))
}

/// The cells of a box at the origin, x fastest.
pub(crate) fn cells(extent: Cell) -> impl Iterator<Item = Cell> + Clone {
    (0..extent[2]).flat_map(move |z| (0..extent[1]).flat_map(move |y| (0..extent[0]).map(move |x| [x, y, z])))
}

/// The place of `cell`, taken modulo `extent`, among [`cells`].
pub(crate) fn index_of(cell: Cell, extent: Cell) -> usize {
    let [x, y, z] = zip(cell, extent, i32::rem_euclid).map(|k| k as usize);
    x + extent[0] as usize * (y + extent[1] as usize * z)
}

/// Whether a loop over `axes`, from the fastest to the slowest and each in the direction of its sign, meets the cell
/// at `shift` before the one at the origin.
pub(crate) fn precedes(shift: Cell, axes: [usize; 3], signs: Cell) -> bool {
    axes.iter().rev().map(|&axis| shift[axis] * signs[axis]).find(|&ahead| ahead != 0).is_some_and(|ahead| ahead < 0)
}
