//! The steps that visit a grid in some order, each as a block lower triangular system.

use std::collections::HashMap;

use num_complex::Complex64;

use super::blocks::{Blocks, Substitution};
use super::matrix::GridMatrix;
use super::patches::LocalSolves;
use super::scalar::Scalar;
use super::tally::Tally;
use crate::Result;
use crate::method::{Cell, ORIGIN, Relaxation, Schwarz, minus, plus};

/// Sorts cells as a loop over `axes`, from the fastest to the slowest, meets them.
pub(super) fn turn(cell: Cell, axes: [usize; 3], signs: Cell) -> Cell {
    [2, 1, 0].map(|rank| cell[axes[rank]] * signs[axes[rank]])
}

impl<T: Scalar> Substitution<T> {
    /// Solves with `matrix` for the unknowns that have a turn, given their field and cell.
    pub fn in_turns(
        matrix: &GridMatrix<T>,
        turn_of: impl Fn(usize, Cell) -> Option<Cell>,
        weight: Complex64,
        singular: bool,
    ) -> Result<Self> {
        let turns = matrix.target.unknowns().filter_map(|(place, field, cell)| Some((turn_of(field, cell)?, place)));
        let mut unknowns: Vec<(Cell, usize)> = turns.collect();
        matrix.target.tally().sort(&mut unknowns, |&unknown| unknown)?;
        let mut numbers: Vec<Option<usize>> = matrix.target.zeros();
        unknowns.iter().enumerate().for_each(|(number, &(_, place))| numbers[place] = Some(number));
        let mut blocks = Blocks::new(unknowns);
        matrix.for_each_entry(|row, column, value| {
            if let (Some(row), Some(column)) = (numbers[row], numbers[column]) {
                blocks.add(row, column, value);
            }
        })?;
        blocks.factorised(weight, singular, matrix.target.progress())
    }

    pub fn of_relaxation(relaxation: &Relaxation, splitting: &GridMatrix<T>, singular: bool) -> Result<Self> {
        let (mesh, (axes, signs)) = (&splitting.target.mesh, relaxation.order.traversal());
        let turn_of = |field: usize, cell: Cell| {
            let (fields, owner) = (&mesh.domain.fields, relaxation.owner_shift(&mesh.domain.fields[field]));
            let block = relaxation.block_of(&fields[field], minus(mesh.wrapped(plus(cell, owner)).0, owner));
            let is_relaxed = relaxation.relaxes(fields, field, cell) && mesh.follows(relaxation.flow, field, cell);
            is_relaxed.then(|| turn(block, axes, signs))
        };
        Self::in_turns(splitting, turn_of, relaxation.weight, singular)
    }

    /// Block Gauss-Seidel in a space where each patch has its own copy of its unknowns.
    pub fn of_schwarz(schwarz: &Schwarz, operator: &GridMatrix<T>, singular: bool) -> Result<Self> {
        let (&Schwarz { ref patches, axes, signs }, mesh) = (schwarz, &operator.target.mesh);
        // The anchor, the member and the place of each copy.
        let mut copies: Vec<(Cell, usize, usize)> = Vec::new();
        LocalSolves::new(patches, operator, |anchor, members| {
            copies.extend(members.iter().enumerate().filter_map(|(i, member)| Some((anchor, i, member.as_ref()?.0))))
        })?;
        let progress = operator.target.progress();
        Tally::new(progress, copies.len()).sort(&mut copies, |copy| (turn(copy.0, axes, signs), copy.1))?;
        let mut numbers = HashMap::with_capacity(copies.len());
        for (number, &(anchor, member, _)) in copies.iter().enumerate() {
            progress.check()?;
            numbers.insert((anchor, member), number);
        }
        let mut blocks = Blocks::new(copies.iter().map(|copy| (turn(copy.0, axes, signs), copy.2)).collect());
        let rows = operator.sparse()?;
        let mut tally = Tally::new(progress, copies.len());
        for (row, &(anchor, i, place)) in copies.iter().enumerate() {
            tally.count()?;
            for entry in rows.row(place) {
                let c = rows.coupling(place, entry);
                for (j, &(_, to)) in patches.members.iter().enumerate().filter(|(_, member)| member.0 == c.column) {
                    let apart = minus(plus(patches.members[i].1, c.shift), to);
                    let value = match apart {
                        ORIGIN if patches.keeps(&c) => entry.value,
                        _ if turn(apart, axes, signs) < ORIGIN => entry.value * T::from_complex(patches.weight),
                        _ => continue,
                    };
                    if let Some(&column) = numbers.get(&(mesh.wrapped(plus(anchor, apart)).0, j)) {
                        blocks.add(row, column, value);
                    }
                }
            }
        }
        blocks.factorised(patches.weight, singular, progress)
    }
}
