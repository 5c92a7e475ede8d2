//! A matrix stored by rows, for all that is no plain stencil: walls with ghosts, skew grids, and products of those.
//!
//! An entry remembers how often it wraps around a periodic grid. So it still tells which neighbour it couples, as the
//! order of a sweep needs, even on a grid of two cells.

use num_complex::Complex64;

use super::grid::Turns;
use super::scalar::Scalar;
use super::unknowns::Unknowns;
use crate::Result;
use crate::method::{Cell, Coupling, Stencil, minus, plus};

#[derive(Clone, Copy)]
pub(super) struct RowEntry<T> {
    /// A place in a vector.
    pub column: usize,
    pub turns: Turns,
    pub value: T,
}

#[derive(Clone)]
pub(super) struct Sparse<T> {
    pub target: Unknowns,
    pub source: Unknowns,
    /// Where the entries of each place of the target begin.
    starts: Vec<usize>,
    entries: Vec<RowEntry<T>>,
}

impl<T: Scalar> Sparse<T> {
    /// `fill` lists the entries in the row with this place, field and cell. Repeated ones add up.
    pub fn by_rows(
        target: &Unknowns,
        source: &Unknowns,
        mut fill: impl FnMut(usize, usize, Cell, &mut Vec<RowEntry<T>>),
    ) -> Result<Self> {
        let (mut starts, mut entries, mut row) = (Vec::new(), Vec::new(), Vec::new());
        let mut tally = target.tally();
        for (place, field, cell) in target.unknowns() {
            tally.count()?;
            starts.resize(place + 1, entries.len());
            row.clear();
            fill(place, field, cell, &mut row);
            row.sort_by_key(|entry| (entry.column, entry.turns));
            let repeated = row.chunk_by(|a, b| (a.column, a.turns) == (b.column, b.turns));
            entries
                .extend(repeated.map(|same| RowEntry { value: same.iter().map(|entry| entry.value).sum(), ..same[0] }));
        }
        starts.resize(target.length() + 1, entries.len());
        entries.shrink_to_fit();
        Ok(Self { target: target.clone(), source: source.clone(), starts, entries })
    }

    /// A stencil on the lattice of the finer side, closed at the walls.
    pub fn new(stencil: &Stencil, target: &Unknowns, source: &Unknowns) -> Result<Self> {
        let (to, from) = (&target.mesh, &source.mesh);
        let (elements, coarse_cells) = (stencil.by_element(), from.coarsening.period());
        Self::by_rows(target, source, |_, field, cell, row| {
            let cell = if to.depth > from.depth { to.coarsening.fine(cell) } else { cell };
            for (c, value) in elements.unwrap_or(stencil).row(field, cell) {
                let reached = match plus(cell, c.shift) {
                    reached if from.depth <= to.depth => Some(reached),
                    reached if coarse_cells.contains(reached) => from.coarsening.coarse(reached),
                    _ => None,
                };
                let found = source.slot(c.column).zip(reached.and_then(|cell| from.source(c.column, cell)));
                let Some((slot, (unknown, turns, sign))) = found else { continue };
                let factor = match c.varying {
                    None => 1.0,
                    // An element's index is 0, or one more than that of its coefficient.
                    Some(element) if elements.is_some() => match element.index.checked_sub(1) {
                        _ if !to.has_cell(plus(cell, element.shift)) => 0.0,
                        None => 1.0,
                        Some(index) => to.coefficients[to.index(index, plus(cell, element.shift))],
                    },
                    Some(varying) => to.coefficients[to.index(varying.index, plus(cell, varying.shift))],
                };
                let value = T::from_complex(value.rounded()).times(sign * factor);
                row.push(RowEntry { column: from.index(slot, unknown), turns, value });
            }
        })
    }

    pub fn row(&self, place: usize) -> &[RowEntry<T>] {
        self.starts.get(place..place + 2).map_or(&[], |ends| &self.entries[ends[0]..ends[1]])
    }

    /// Each entry with the place of its row.
    pub fn entries(&self) -> impl Iterator<Item = (usize, &RowEntry<T>)> {
        self.target.lines().flatten().flat_map(|place| self.row(place).iter().map(move |entry| (place, entry)))
    }

    /// What an entry couples, if both sides are on one grid.
    pub fn coupling(&self, place: usize, entry: &RowEntry<T>) -> Coupling {
        let ((row, cell), (column, reached)) = (self.target.unknown(place), self.source.unknown(entry.column));
        Coupling { cell, ..Coupling::new(row, column, minus(self.source.mesh.unwrapped(reached, entry.turns), cell)) }
    }

    /// y ← y ± A x
    pub fn add_product(&self, y: &mut [T], x: &[T], negated: bool) {
        for (y, ends) in y.iter_mut().zip(self.starts.windows(2)) {
            let sum: T = self.entries[ends[0]..ends[1]].iter().map(|entry| entry.value * x[entry.column]).sum();
            *y += if negated { -sum } else { sum };
        }
    }

    /// The same entries between spaces whose fields begin with its own.
    pub fn widened(&self, space: &Unknowns) -> Result<Self> {
        Self::by_rows(space, space, |place, _, _, row| row.extend(self.row(place)))
    }

    /// Each entry times its weight, and without those whose weight is zero.
    pub fn weighted(&self, weight: impl Fn(&Coupling) -> Complex64) -> Result<Self> {
        Self::by_rows(&self.target, &self.source, |place, _, _, row| {
            let weights = self.row(place).iter().map(|entry| (entry, weight(&self.coupling(place, entry))));
            let kept = weights.filter(|(_, weight)| *weight != Complex64::ZERO);
            row.extend(kept.map(|(entry, weight)| RowEntry { value: entry.value * T::from_complex(weight), ..*entry }));
        })
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        Self::by_rows(&self.target, &self.source, |place, _, _, row| {
            row.extend(self.row(place).iter().chain(other.row(place)))
        })
    }

    /// `self` after `other`.
    pub fn times(&self, other: &Self) -> Result<Self> {
        Self::by_rows(&self.target, &other.source, |place, _, _, row| {
            for first in self.row(place) {
                row.extend(other.row(first.column).iter().map(|second| RowEntry {
                    column: second.column,
                    turns: std::array::from_fn(|axis| first.turns[axis].wrapping_add(second.turns[axis])),
                    value: first.value * second.value,
                }));
            }
        })
    }

    /// The transpose, without conjugation.
    pub fn transposed(&self) -> Result<Self> {
        let flipped = |(place, entry): (usize, &RowEntry<T>)| {
            (entry.column, RowEntry { column: place, turns: entry.turns.map(i8::wrapping_neg), value: entry.value })
        };
        let mut entries: Vec<(usize, RowEntry<T>)> = self.entries().map(flipped).collect();
        entries.sort_by_key(|entry| entry.0);
        let mut entries = entries.into_iter().peekable();
        Self::by_rows(&self.source, &self.target, |place, _, _, row| {
            row.extend(std::iter::from_fn(|| entries.next_if(|entry| entry.0 == place)).map(|entry| entry.1))
        })
    }
}
