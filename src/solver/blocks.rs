//! Any relaxation, as forward substitution with the assembled P.
//!
//! On a periodic grid the first block of an ordered sweep depends on the last, so the whole grid is one block.

use std::sync::Arc;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::direct::Direct;
use super::grid::Mesh;
use super::matrix::{Matrix, slot_of};
use super::scalar::Scalar;
use crate::method::{Cell, ORIGIN, Order, Relaxation, Stencil, invert_dense};
use crate::{Error, Result};

/// The largest block that is inverted as a dense matrix.
const DENSE: usize = 16;

pub(super) struct Substitution<T: Scalar> {
    weight: T,
    /// The places of the relaxed unknowns, block after block.
    places: Vec<usize>,
    /// The size of each block, and its factors unless it is dense.
    blocks: Vec<(usize, Option<Box<Direct<T>>>)>,
    /// The inverses of the dense blocks, by rows.
    inverses: Vec<T>,
    /// The couplings to earlier blocks, sorted by row; rows and columns index `places`.
    earlier: Vec<(usize, usize, T)>,
}

impl<T: Scalar> Substitution<T> {
    pub fn new(mesh: &Arc<Mesh>, fields: &[usize], relaxation: &Relaxation, splitting: &Stencil, singular: bool) -> Result<Self> {
        let (axes, signs) = relaxation.order.traversal();
        let wraps = mesh.periodic && relaxation.order != Order::Simultaneous;
        let mut unknowns: Vec<(Cell, usize)> = Vec::new();
        for &field in &relaxation.fields {
            let follows = |cell: Cell| relaxation.flow.is_none_or(|orthant| mesh.flow[mesh.index(field, cell)] >> orthant & 1 == 1);
            for cell in mesh.cells_of(field).filter(|&cell| relaxation.relaxes(&mesh.fields, field, cell) && follows(cell)) {
                let mut block = relaxation.block_of(&mesh.fields[field], cell);
                for axis in (0..3).filter(|&axis| mesh.periodic && relaxation.block[axis] > 0) {
                    block[axis] %= mesh.cells[axis] / relaxation.block[axis];
                }
                let turn = if wraps { ORIGIN } else { [2, 1, 0].map(|rank| block[axes[rank]] * signs[axes[rank]]) };
                unknowns.push((turn, mesh.index(slot_of(fields, field), cell)));
            }
        }
        unknowns.sort_unstable();
        let mut numbers: Vec<Option<usize>> = mesh.zeros(fields.len());
        unknowns.iter().enumerate().for_each(|(number, &(_, place))| numbers[place] = Some(number));

        let (mut within, mut earlier) = (Vec::new(), Vec::new());
        Matrix::new(splitting, (mesh, fields), (mesh, fields)).for_each_entry(|row, column, value: T| {
            if let (Some(row), Some(column)) = (numbers[row], numbers[column]) {
                (if unknowns[row].0 == unknowns[column].0 { &mut within } else { &mut earlier }).push((row, column, value));
            }
        });
        within.sort_by_key(|entry| entry.0);
        earlier.sort_by_key(|entry| entry.0);

        let (mut blocks, mut inverses, mut start, mut rest) = (Vec::new(), Vec::new(), 0, &within[..]);
        for size in unknowns.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len) {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|entry| entry.0 < start + size).count());
            let own: Vec<(usize, usize, T)> = own.iter().map(|&(row, column, value)| (row - start, column - start, value)).collect();
            let dense = (size <= DENSE).then(|| {
                let mut matrix = DMatrix::<Complex64>::zeros(size, size);
                own.iter().for_each(|&(row, column, value)| matrix[(row, column)] += value.into());
                invert_dense(&matrix)
            });
            let factors = match dense {
                Some(Some(inverse)) => {
                    inverses.extend(inverse.transpose().iter().map(|&entry| T::from_complex(entry)));
                    None
                }
                Some(None) if !singular => return Err(Error::computation("a block of the smoother is singular on this grid")),
                _ => Some(Box::new(Direct::new(size, &own, singular)?)),
            };
            blocks.push((size, factors));
            start += size;
        }
        let places = unknowns.into_iter().map(|(_, place)| place).collect();
        Ok(Self { weight: T::from_complex(relaxation.weight), places, blocks, inverses, earlier })
    }

    /// x ← x + ω P⁻¹ r
    pub fn correct(&self, x: &mut [T], r: &[T]) {
        let mut values: Vec<T> = self.places.iter().map(|&place| r[place]).collect();
        let (mut earlier, mut inverses, mut start) = (self.earlier.iter().peekable(), self.inverses.iter(), 0);
        for &(size, ref factors) in &self.blocks {
            while let Some(&(row, column, value)) = earlier.next_if(|entry| entry.0 < start + size) {
                let known = values[column];
                values[row] -= value * known;
            }
            let block = &mut values[start..start + size];
            if let Some(factors) = factors {
                factors.solve(block);
            } else {
                let mut right = [T::default(); DENSE];
                right[..size].copy_from_slice(block);
                block.fill_with(|| right[..size].iter().zip(inverses.by_ref()).map(|(&value, &entry)| entry * value).sum());
            }
            start += size;
        }
        self.places.iter().zip(values).for_each(|(&place, value)| x[place] += self.weight * value);
    }
}
