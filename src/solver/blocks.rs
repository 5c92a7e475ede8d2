//! Forward substitution with a block lower triangular matrix P.
//!
//! On a periodic grid the first blocks of an ordered sweep depend on the last ones: P = L + W, where W wraps around
//! and reads only a seam E of unknowns. Their values solve (I + E L⁻¹ W) g = E L⁻¹ r, and a second pass gives the rest.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::direct::Direct;
use super::scalar::Scalar;
use super::tally::Tally;
use crate::method::{Cell, invert_dense};
use crate::{Error, Progress, Result};

/// A block is inverted as a dense matrix if that has at most this many times its entries.
const DENSE: usize = 6;
/// The columns of the seam's system that are found in one pass.
const COLUMNS: usize = 16;
/// If a pass over the grid amplifies more than this, the seam's system has lost its digits.
const UNSTABLE: f64 = 1e3;

/// Rows, columns and values, sorted by row. Rows and columns number the relaxed unknowns, block after block.
type Entries<T> = Vec<(usize, usize, T)>;

pub(super) struct Substitution<T: Scalar> {
    weight: T,
    /// The places of the relaxed unknowns. One that has several copies gets the sum of their values.
    places: Vec<usize>,
    lower: Lower<T>,
    seam: Option<Seam<T>>,
}

/// A block lower triangular matrix.
struct Lower<T: Scalar> {
    /// The size and the inverse of each block.
    blocks: Vec<(usize, BlockInverse<T>)>,
    /// The dense inverses, by rows.
    inverses: Vec<T>,
    earlier: Entries<T>,
}

enum BlockInverse<T: Scalar> {
    /// Where it starts among the dense ones.
    Dense(usize),
    Factors(Box<Direct<T>>),
}

struct Seam<T: Scalar> {
    unknowns: Vec<usize>,
    /// W, with columns that index `unknowns`.
    wrapped: Entries<T>,
    factors: Direct<T>,
}

/// P while it is being assembled.
pub(super) struct Blocks<T> {
    /// The turn and the place of each unknown, sorted by turn. Those of one turn are a block.
    unknowns: Vec<(Cell, usize)>,
    /// The entries towards earlier blocks, within a block, and towards later ones.
    parts: [Entries<T>; 3],
}

impl<T: Scalar> Blocks<T> {
    pub fn new(unknowns: Vec<(Cell, usize)>) -> Self {
        Self { unknowns, parts: Default::default() }
    }

    pub fn add(&mut self, row: usize, column: usize, value: T) {
        let [earlier, within, later] = &mut self.parts;
        let part = match self.unknowns[column].0.cmp(&self.unknowns[row].0) {
            Ordering::Less => earlier,
            Ordering::Equal => within,
            Ordering::Greater => later,
        };
        part.push((row, column, value));
    }

    /// `singular` allows for blocks with a null space.
    pub fn factorised(self, weight: Complex64, singular: bool, progress: &Progress) -> Result<Substitution<T>> {
        let Self { unknowns, parts } = self;
        let [earlier, within, wrapped] = parts.map(|part| sorted_by_row(part, unknowns.len(), progress));
        let (earlier, within, wrapped) = (earlier?, within?, wrapped?);
        let sizes: Vec<usize> = unknowns.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).collect();
        let mut lower = Lower::new(&sizes, &within, earlier, singular, progress)?;
        let seam = Seam::new(&lower, unknowns.len(), &wrapped, singular, progress)?;
        if seam.is_none() && !wrapped.is_empty() {
            let whole = [within, lower.earlier, wrapped].concat();
            lower = Lower::new(&[unknowns.len()], &whole, Vec::new(), singular, progress)?;
        }
        let places = unknowns.into_iter().map(|(_, place)| place).collect();
        Ok(Substitution { weight: T::from_complex(weight), places, lower, seam })
    }
}

/// A counting sort, which keeps the order within each row.
fn sorted_by_row<T: Scalar>(entries: Entries<T>, rows: usize, progress: &Progress) -> Result<Entries<T>> {
    if entries.is_sorted_by_key(|entry| entry.0) {
        return Ok(entries);
    }
    let mut starts = vec![0; rows + 1];
    entries.iter().for_each(|entry| starts[entry.0 + 1] += 1);
    (0..rows).for_each(|row| starts[row + 1] += starts[row]);
    let (mut sorted, mut tally) = (vec![(0, 0, T::default()); entries.len()], Tally::new(progress, entries.len()));
    for entry in entries {
        tally.count()?;
        sorted[starts[entry.0]] = entry;
        starts[entry.0] += 1;
    }
    Ok(sorted)
}

impl<T: Scalar> Substitution<T> {
    /// x ← x + ω P⁻¹ r
    pub fn correct(&self, x: &mut [T], r: &[T]) {
        let mut values: Vec<[T; 1]> = self.places.iter().map(|&place| [r[place]]).collect();
        if let Some(seam) = &self.seam {
            let mut first = values.clone();
            self.lower.solve(&mut first);
            let mut on_seam: Vec<T> = seam.unknowns.iter().map(|&unknown| first[unknown][0]).collect();
            seam.factors.solve(&mut on_seam);
            seam.wrapped.iter().for_each(|&(row, column, value)| values[row][0] -= value * on_seam[column]);
        }
        self.lower.solve(&mut values);
        self.places.iter().zip(values).for_each(|(&place, [value])| x[place] += self.weight * value);
    }
}

impl<T: Scalar> Lower<T> {
    fn new(
        sizes: &[usize],
        mut within: &[(usize, usize, T)],
        earlier: Entries<T>,
        singular: bool,
        progress: &Progress,
    ) -> Result<Self> {
        let (mut blocks, mut inverses, mut start) = (Vec::new(), Vec::new(), 0);
        // With constant coefficients, most blocks repeat the one before.
        let (mut before, mut dense) = (Vec::new(), None);
        let mut tally = Tally::new(progress, sizes.len());
        let within_block = &if sizes.len() == 1 { progress.clone() } else { progress.silent() };
        for &size in sizes {
            tally.count()?;
            let own;
            (own, within) = within.split_at(within.iter().take_while(|entry| entry.0 < start + size).count());
            let own: Entries<T> =
                own.iter().map(|&(row, column, value)| (row - start, column - start, value)).collect();
            let is_dense = size * size <= DENSE * own.len().max(size);
            if is_dense && (own != before || own.is_empty()) {
                let mut matrix = DMatrix::<Complex64>::zeros(size, size);
                own.iter().for_each(|&(row, column, value)| matrix[(row, column)] += value.into());
                let inverse = invert_dense(&matrix).map(|inverse| inverse.transpose());
                dense = inverse.is_some().then_some(inverses.len());
                inverses.extend(inverse.iter().flatten().map(|&entry| T::from_complex(entry)));
            }
            let inverse = match dense {
                Some(first) if is_dense => BlockInverse::Dense(first),
                None if is_dense && !singular => {
                    return Err(Error::computation("a block of the smoother is singular to rounding on this grid"));
                }
                _ => BlockInverse::Factors(Box::new(Direct::new(size, &own, singular, within_block)?)),
            };
            blocks.push((size, inverse));
            (before, start) = (own, start + size);
        }
        Ok(Self { blocks, inverses, earlier })
    }

    /// Solves for `K` right-hand sides at once.
    fn solve<const K: usize>(&self, values: &mut [[T; K]]) {
        let (mut earlier, mut right, mut start) = (self.earlier.iter().peekable(), Vec::new(), 0);
        for &(size, ref inverse) in &self.blocks {
            while let Some(&(row, column, value)) = earlier.next_if(|entry| entry.0 < start + size) {
                let known = values[column];
                values[row].iter_mut().zip(known).for_each(|(target, known)| *target -= value * known);
            }
            let block = &mut values[start..start + size];
            start += size;
            match (inverse, block) {
                (&BlockInverse::Dense(first), [only]) => *only = only.map(|value| self.inverses[first] * value),
                (&BlockInverse::Dense(first), block) => {
                    right.clear();
                    right.extend(block.iter_mut().map(|value| std::mem::replace(value, [T::default(); K])));
                    for (target, row) in block.iter_mut().zip(self.inverses[first..].chunks_exact(size)) {
                        for (right, &entry) in right.iter().zip(row) {
                            target.iter_mut().zip(right).for_each(|(target, &right)| *target += entry * right);
                        }
                    }
                }
                (BlockInverse::Factors(factors), block) => {
                    for k in 0..K {
                        let mut column: Vec<T> = block.iter().map(|values| values[k]).collect();
                        factors.solve(&mut column);
                        block.iter_mut().zip(column).for_each(|(values, value)| values[k] = value);
                    }
                }
            }
        }
    }
}

impl<T: Scalar> Seam<T> {
    /// The seam, unless there is none or the pass over the grid is unstable. Nor will a singular one do: its solution
    /// leaves a null vector in the result, which a second singular solve, as in ILU, cannot take.
    fn new(
        lower: &Lower<T>,
        order: usize,
        wrapped: &Entries<T>,
        singular: bool,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let unknowns: Vec<usize> =
            wrapped.iter().map(|entry| entry.1).collect::<BTreeSet<usize>>().into_iter().collect();
        let wrapped: Entries<T> = wrapped
            .iter()
            .map(|&(row, column, value)| (row, unknowns.partition_point(|&u| u < column), value))
            .collect();
        let mut system: Entries<T> = (0..unknowns.len()).map(|k| (k, k, T::from(1.0))).collect();
        let mut values = vec![[T::default(); COLUMNS]; if unknowns.is_empty() { 0 } else { order }];
        let mut tally = Tally::new(progress, unknowns.len().div_ceil(COLUMNS));
        for first in (0..unknowns.len()).step_by(COLUMNS) {
            tally.count()?;
            values.fill([T::default(); COLUMNS]);
            let own = wrapped.iter().filter(|entry| (first..first + COLUMNS).contains(&entry.1));
            own.for_each(|&(row, column, value)| values[row][column - first] += value);
            lower.solve(&mut values);
            for (row, &unknown) in unknowns.iter().enumerate() {
                // Entries this small change nothing, and most of them are.
                let entries = (first..).zip(values[unknown]).filter(|(_, value)| !(0.0..1e-18).contains(&value.size()));
                system.extend(entries.map(|(column, value)| (row, column, value)));
            }
        }
        if unknowns.is_empty() || !system.iter().all(|entry| entry.2.size() < UNSTABLE) {
            return Ok(None);
        }
        let factors = Direct::new(unknowns.len(), &system, singular, progress)?;
        Ok((!factors.is_singular).then_some(Self { factors, unknowns, wrapped }))
    }
}
