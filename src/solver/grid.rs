//! One finite grid, the layout of vectors on it, and its coefficients.
//!
//! A vector stores one field after the other, each with a margin of cells around the grid. On a Dirichlet grid the
//! margin and the boundary hold zeros; on a periodic one the margin repeats the opposite side.

use std::ops::Range;

use rayon::prelude::*;

use crate::Result;
use crate::method::{Cell, Field, Medium, cells, minus, plus, volume, zip};

pub(crate) struct Mesh {
    pub dimension: usize,
    pub cells: Cell,
    pub periodic: bool,
    pub fields: Vec<Field>,
    margin: Cell,
    /// The medium's coefficients, laid out as fields are.
    pub(super) coefficients: Vec<f64>,
    /// For each field of the method, the orthants that the flow lies in.
    pub(super) flow: Vec<u8>,
}

impl Mesh {
    pub(super) fn new(dimension: usize, cells: Cell, periodic: bool, fields: &[Field], margin: i32) -> Self {
        let margin = std::array::from_fn(|axis| if axis < dimension { margin } else { 0 });
        Self { dimension, cells, periodic, fields: fields.to_vec(), margin, coefficients: Vec::new(), flow: Vec::new() }
    }

    /// Samples the coefficients in every cell.
    pub(super) fn fill(&mut self, medium: &dyn Medium) -> Result<()> {
        let (count, fields, length) = (medium.coefficient_count(), self.fields.len(), self.cells[0] as usize);
        let (mut coefficients, mut flow) = (self.zeros::<f64>(count), self.zeros::<u8>(fields));
        let lines: Vec<Cell> = cells([1, self.cells[1], self.cells[2]]).collect();
        for lines in lines.chunks(64) {
            let sample = |&[_, y, z]: &Cell| -> Result<(Vec<f64>, Vec<u8>)> {
                let (mut values, mut signs) = (vec![0.0; count * length], vec![0; fields * length]);
                for (x, (values, signs)) in values.chunks_mut(count).zip(signs.chunks_mut(fields)).enumerate() {
                    medium.sample([x as i32, y, z], self.cells, [self.periodic; 3], values, signs)?;
                }
                Ok((values, signs))
            };
            // Collected in order, so that the error is the first one whatever the threads do.
            for (&line, samples) in lines.iter().zip(lines.par_iter().map(sample).collect::<Vec<_>>()) {
                let (values, signs) = samples?;
                self.spread(&values, count, line, &mut coefficients);
                self.spread(&signs, fields, line, &mut flow);
            }
        }
        self.wrap(&mut coefficients);
        (self.coefficients, self.flow) = (coefficients, flow);
        Ok(())
    }

    /// Stores `count` values for each cell of a line.
    fn spread<T: Copy>(&self, values: &[T], count: usize, line: Cell, vector: &mut [T]) {
        for slot in 0..count {
            let targets = vector[self.index(slot, line)..].iter_mut();
            targets.zip(values[slot..].iter().step_by(count)).for_each(|(target, &value)| *target = value);
        }
    }

    fn padded(&self) -> Cell {
        zip(self.cells, self.margin, |cells, margin| cells + 2 * margin)
    }

    /// The numbers that one field takes up.
    pub(super) fn field_length(&self) -> usize {
        volume(self.padded())
    }

    pub fn zeros<T: Clone + Default>(&self, fields: usize) -> Vec<T> {
        vec![T::default(); fields * self.field_length()]
    }

    /// How far a field `slot` and a `shift` move a place in a vector.
    pub(super) fn offset(&self, slot: usize, shift: Cell) -> isize {
        let ([nx, ny, nz], [x, y, z]) = (self.padded().map(|n| n as isize), shift.map(|k| k as isize));
        x + nx * (y + ny * (z + nz * slot as isize))
    }

    pub fn index(&self, slot: usize, cell: Cell) -> usize {
        self.offset(slot, plus(cell, self.margin)) as usize
    }

    /// The first cell in which `field` has an unknown; the last is that of the grid.
    pub(super) fn first_cell(&self, field: usize) -> Cell {
        std::array::from_fn(|axis| {
            i32::from(axis < self.dimension && !self.periodic && !self.fields[field].is_staggered(axis))
        })
    }

    /// The cell of the unknown that `cell` stands for, unless that lies on or past a Dirichlet boundary.
    pub fn locate(&self, field: usize, cell: Cell) -> Option<Cell> {
        let (cell, first) =
            (if self.periodic { zip(cell, self.cells, i32::rem_euclid) } else { cell }, self.first_cell(field));
        (0..3).all(|axis| (first[axis]..self.cells[axis]).contains(&cell[axis])).then_some(cell)
    }

    /// Whether the flow at an unknown lies in `orthant`, if one is asked for.
    pub fn follows(&self, orthant: Option<u8>, field: usize, cell: Cell) -> bool {
        orthant.is_none_or(|orthant| self.flow[self.index(field, cell)] >> orthant & 1 == 1)
    }

    /// The cells in which `field` has an unknown, in the order in which they are numbered.
    pub fn cells_of(&self, field: usize) -> impl Iterator<Item = Cell> + use<> {
        let first = self.first_cell(field);
        cells(minus(self.cells, first)).map(move |cell| plus(cell, first))
    }

    pub fn count(&self, fields: &[usize]) -> usize {
        fields.iter().map(|&field| volume(minus(self.cells, self.first_cell(field)))).sum()
    }

    /// The unknowns of a vector, line by line: field after field, x fastest.
    pub(super) fn lines(&self, fields: &[usize]) -> impl Iterator<Item = Range<usize>> {
        fields.iter().enumerate().flat_map(move |(slot, &field)| {
            let first = self.first_cell(field);
            let [length, ny, nz] = minus(self.cells, first);
            cells([1, ny, nz])
                .map(move |line| self.index(slot, plus(line, first)))
                .map(move |start| start..start + length as usize)
        })
    }

    /// For each place in a vector, the number of its unknown.
    pub(super) fn numbering(&self, fields: &[usize]) -> Vec<usize> {
        let mut numbers = self.zeros(fields.len());
        self.lines(fields).flatten().enumerate().for_each(|(number, place)| numbers[place] = number);
        numbers
    }

    /// The unknowns of a vector, without margins.
    pub fn gather<T: Copy>(&self, fields: &[usize], vector: &[T]) -> Vec<T> {
        let mut unknowns = Vec::with_capacity(self.count(fields));
        self.lines(fields).for_each(|line| unknowns.extend_from_slice(&vector[line]));
        unknowns
    }

    pub fn scatter<T: Copy + Default>(&self, fields: &[usize], unknowns: &[T]) -> Vec<T> {
        let mut vector = self.zeros(fields.len());
        self.scatter_into(fields, unknowns, &mut vector);
        vector
    }

    pub(super) fn scatter_into<T: Copy>(&self, fields: &[usize], mut unknowns: &[T], vector: &mut [T]) {
        for line in self.lines(fields) {
            let part;
            (part, unknowns) = unknowns.split_at(line.len());
            vector[line].copy_from_slice(part);
        }
    }

    /// On a periodic grid, fills the margins.
    pub(super) fn wrap<T: Copy>(&self, vector: &mut [T]) {
        let mut stride = 1;
        for axis in (0..self.dimension).filter(|_| self.periodic) {
            let (cells, margin) = (self.cells[axis] as usize, self.margin[axis] as usize);
            for part in vector.chunks_mut(stride * (cells + 2 * margin)) {
                for layer in (0..margin).chain(margin + cells..cells + 2 * margin) {
                    let source = margin + (layer + cells * margin - margin) % cells;
                    part.copy_within(source * stride..(source + 1) * stride, layer * stride);
                }
            }
            stride *= cells + 2 * margin;
        }
    }
}
