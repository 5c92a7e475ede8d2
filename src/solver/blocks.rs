//! Any relaxation, as forward substitution with the assembled P.
//!
//! On a periodic grid the first blocks of an ordered sweep depend on the last ones: P = L + W, where W wraps around
//! and reads only a seam E of unknowns. Their values solve (I + E L⁻¹ W) g = E L⁻¹ r, and a second pass gives the rest.

use std::collections::BTreeSet;
use std::sync::Arc;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::direct::Direct;
use super::grid::Mesh;
use super::matrix::{Matrix, slot_of};
use super::scalar::Scalar;
use crate::method::{Cell, Relaxation, Stencil, invert_dense};
use crate::{Error, Result};

/// The largest block that is inverted as a dense matrix.
const DENSE: usize = 16;
/// The columns of the seam's system that are found in one pass.
const COLUMNS: usize = 16;
/// If a pass over the grid amplifies more than this, the seam's system has lost its digits.
const UNSTABLE: f64 = 1e3;

/// Rows, columns and values, sorted by row. Rows and columns number the relaxed unknowns, block after block.
type Entries<T> = Vec<(usize, usize, T)>;

pub(super) struct Substitution<T: Scalar> {
    weight: T,
    /// The places of the relaxed unknowns.
    places: Vec<usize>,
    lower: Lower<T>,
    seam: Option<Seam<T>>,
}

/// A block lower triangular matrix.
struct Lower<T: Scalar> {
    /// The size of each block, and its factors unless it is dense.
    blocks: Vec<(usize, Option<Box<Direct<T>>>)>,
    /// The inverses of the dense blocks, by rows.
    inverses: Vec<T>,
    earlier: Entries<T>,
}

struct Seam<T: Scalar> {
    unknowns: Vec<usize>,
    /// W, with columns that index `unknowns`.
    wrapped: Entries<T>,
    factors: Direct<T>,
}

impl<T: Scalar> Substitution<T> {
    pub fn new(
        mesh: &Arc<Mesh>,
        fields: &[usize],
        relaxation: &Relaxation,
        splitting: &Stencil,
        singular: bool,
    ) -> Result<Self> {
        let (axes, signs) = relaxation.order.traversal();
        let mut unknowns: Vec<(Cell, usize)> = Vec::new();
        for &field in &relaxation.fields {
            for cell in mesh.cells_of(field).filter(|&cell| {
                relaxation.relaxes(&mesh.fields, field, cell) && mesh.follows(relaxation.flow, field, cell)
            }) {
                let mut block = relaxation.block_of(&mesh.fields[field], cell);
                for axis in (0..3).filter(|&axis| mesh.periodic && relaxation.block[axis] > 0) {
                    block[axis] %= mesh.cells[axis] / relaxation.block[axis];
                }
                let turn = [2, 1, 0].map(|rank| block[axes[rank]] * signs[axes[rank]]);
                unknowns.push((turn, mesh.index(slot_of(fields, field), cell)));
            }
        }
        unknowns.sort_unstable();
        let mut numbers: Vec<Option<usize>> = mesh.zeros(fields.len());
        unknowns.iter().enumerate().for_each(|(number, &(_, place))| numbers[place] = Some(number));

        let mut parts: [Entries<T>; 3] = Default::default();
        Matrix::new(splitting, (mesh, fields), (mesh, fields)).for_each_entry(|row, column, value: T| {
            if let (Some(row), Some(column)) = (numbers[row], numbers[column]) {
                parts[(unknowns[column].0.cmp(&unknowns[row].0) as i8 + 1) as usize].push((row, column, value));
            }
        });
        parts.iter_mut().for_each(|part| part.sort_by_key(|entry| entry.0));
        let [earlier, within, wrapped] = parts;
        let sizes = unknowns.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len);
        let mut lower = Lower::new(sizes, &within, earlier, singular)?;
        let seam = Seam::new(&lower, unknowns.len(), &wrapped, singular)?;
        if seam.is_none() && !wrapped.is_empty() {
            lower = Lower::new(
                [unknowns.len()].into_iter(),
                &[within, lower.earlier, wrapped].concat(),
                Vec::new(),
                singular,
            )?;
        }
        let places = unknowns.into_iter().map(|(_, place)| place).collect();
        Ok(Self { weight: T::from_complex(relaxation.weight), places, lower, seam })
    }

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
        sizes: impl Iterator<Item = usize>,
        mut within: &[(usize, usize, T)],
        earlier: Entries<T>,
        singular: bool,
    ) -> Result<Self> {
        let (mut blocks, mut inverses, mut start) = (Vec::new(), Vec::new(), 0);
        // With constant coefficients, most blocks repeat the one before.
        let (mut before, mut dense) = (Vec::new(), None);
        for size in sizes {
            let own;
            (own, within) = within.split_at(within.iter().take_while(|entry| entry.0 < start + size).count());
            let own: Entries<T> =
                own.iter().map(|&(row, column, value)| (row - start, column - start, value)).collect();
            if own != before || own.is_empty() {
                dense = (size <= DENSE).then(|| {
                    let mut matrix = DMatrix::<Complex64>::zeros(size, size);
                    own.iter().for_each(|&(row, column, value)| matrix[(row, column)] += value.into());
                    invert_dense(&matrix).map(|inverse| inverse.transpose())
                });
            }
            let factors = match &dense {
                Some(Some(inverse)) => {
                    inverses.extend(inverse.iter().map(|&entry| T::from_complex(entry)));
                    None
                }
                Some(None) if !singular => {
                    return Err(Error::computation("a block of the smoother is singular on this grid"));
                }
                _ => Some(Box::new(Direct::new(size, &own, singular)?)),
            };
            blocks.push((size, factors));
            (before, start) = (own, start + size);
        }
        Ok(Self { blocks, inverses, earlier })
    }

    /// Solves for `K` right-hand sides at once.
    fn solve<const K: usize>(&self, values: &mut [[T; K]]) {
        let (mut earlier, mut inverses, mut start) = (self.earlier.iter().peekable(), self.inverses.iter(), 0);
        let mut right = [[T::default(); K]; DENSE];
        for &(size, ref factors) in &self.blocks {
            while let Some(&(row, column, value)) = earlier.next_if(|entry| entry.0 < start + size) {
                let known = values[column];
                values[row].iter_mut().zip(known).for_each(|(target, known)| *target -= value * known);
            }
            let block = &mut values[start..start + size];
            start += size;
            let Some(factors) = factors else {
                right
                    .iter_mut()
                    .zip(block.iter_mut())
                    .for_each(|(right, value)| *right = std::mem::replace(value, [T::default(); K]));
                for target in block {
                    for (right, &entry) in right[..size].iter().zip(inverses.by_ref()) {
                        target.iter_mut().zip(right).for_each(|(target, &right)| *target += entry * right);
                    }
                }
                continue;
            };
            for k in 0..K {
                let mut column: Vec<T> = block.iter().map(|values| values[k]).collect();
                factors.solve(&mut column);
                block.iter_mut().zip(column).for_each(|(values, value)| values[k] = value);
            }
        }
    }
}

impl<T: Scalar> Seam<T> {
    /// The seam, unless there is none or the pass over the grid is unstable.
    fn new(lower: &Lower<T>, order: usize, wrapped: &Entries<T>, singular: bool) -> Result<Option<Self>> {
        let unknowns: Vec<usize> =
            wrapped.iter().map(|entry| entry.1).collect::<BTreeSet<usize>>().into_iter().collect();
        let wrapped: Entries<T> = wrapped
            .iter()
            .map(|&(row, column, value)| (row, unknowns.partition_point(|&u| u < column), value))
            .collect();
        let mut system: Entries<T> = (0..unknowns.len()).map(|k| (k, k, T::from(1.0))).collect();
        let mut values = vec![[T::default(); COLUMNS]; if unknowns.is_empty() { 0 } else { order }];
        for first in (0..unknowns.len()).step_by(COLUMNS) {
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
        Ok(Some(Self { factors: Direct::new(unknowns.len(), &system, singular)?, unknowns, wrapped }))
    }
}
