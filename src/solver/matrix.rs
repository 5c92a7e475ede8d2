//! A stencil assembled on a grid, or between a grid and the next coarser one.

use std::sync::Arc;

use super::grid::Mesh;
use super::scalar::Scalar;
use super::terms::{Term, accumulate};
use crate::linalg::Level;
use crate::method::{Cell, Coupling, ORIGIN, Stencil, cells, common_period, minus, plus, zip};

/// A grid, and the fields of a vector on it.
pub(crate) type Side<'a> = (&'a Arc<Mesh>, &'a [usize]);

pub(crate) struct Matrix<T> {
    target: Arc<Mesh>,
    source: Arc<Mesh>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    groups: Vec<Group<T>>,
}

/// Rows with the same diagonals: those of one field in the cells `first + step · k`, for k below `count`.
/// Their shifts count from the cells `source_first + source_step · k`.
struct Group<T> {
    slot: usize,
    first: Cell,
    step: Cell,
    count: Cell,
    source_first: Cell,
    source_step: Cell,
    couplings: Vec<Coupling>,
    terms: Vec<Term<T>>,
}

pub(super) fn slot_of(fields: &[usize], field: usize) -> usize {
    fields.iter().take_while(|&&other| other != field).count()
}

fn stepped(first: Cell, step: Cell, k: Cell) -> Cell {
    plus(first, zip(step, k, |step, k| step * k))
}

impl<T: Scalar> Matrix<T> {
    /// The stencil is on the lattice of the finer side.
    pub fn new(stencil: &Stencil, (target, rows): Side, (source, columns): Side) -> Self {
        let fine = zip(target.cells, source.cells, i32::max);
        let [target_size, source_size] = [target, source].map(|mesh| zip(fine, mesh.cells, |a, b| a / b));
        let period = common_period(stencil.period(), common_period(target_size, source_size)).rectangle();
        let [step, source_step] = [target_size, source_size].map(|size| zip(period, size, |a, b| a / b));
        let mut groups = Vec::new();
        for (slot, &field) in rows.iter().enumerate() {
            for first in cells(step).map(|cell| plus(cell, target.first_cell(field))) {
                let cell = zip(first, target_size, |a, b| a * b);
                let source_first = zip(cell, source_size, i32::div_euclid);
                let (mut couplings, mut terms) = (Vec::new(), Vec::new());
                for &(c, value) in stencil.row(field, cell).iter().filter(|(c, _)| columns.contains(&c.column)) {
                    let reached = plus(cell, c.shift);
                    if zip(reached, source_size, i32::rem_euclid) == ORIGIN {
                        let coupling =
                            Coupling { shift: minus(zip(reached, source_size, |a, b| a / b), source_first), ..c };
                        terms.push(Term::new(source, slot_of(columns, c.column), &coupling, value));
                        couplings.push(coupling);
                    }
                }
                let count = zip(minus(target.cells, first), step, |left, step| (left + step - 1) / step);
                groups.push(Group { slot, first, step, count, source_first, source_step, couplings, terms });
            }
        }
        Self {
            target: Arc::clone(target),
            source: Arc::clone(source),
            rows: rows.to_vec(),
            columns: columns.to_vec(),
            groups,
        }
    }

    /// y ← y + A x. Only the margins of x change.
    pub fn add_product(&self, y: &mut [T], x: &mut [T]) {
        self.source.wrap(x);
        let (level, coefficients) = (Level::new(), &self.source.coefficients[..]);
        let mut sums = Vec::new();
        for group in self.groups.iter().filter(|group| group.count[0] > 0) {
            let (length, step, source_step) =
                (group.count[0] as usize, group.step[0] as usize, group.source_step[0] as usize);
            for line in cells([1, group.count[1], group.count[2]]) {
                let start = self.source.index(0, stepped(group.source_first, group.source_step, line));
                let y = &mut y[self.target.index(group.slot, stepped(group.first, group.step, line))..];
                if (step, source_step) == (1, 1) {
                    accumulate(level, &mut y[..length], &group.terms, start, coefficients, Some(x));
                    continue;
                }
                // Summing the whole line in vectors and keeping some of it beats a loop with strides.
                sums.clear();
                sums.resize((length - 1) * source_step + 1, T::default());
                accumulate(level, &mut sums, &group.terms, start, coefficients, Some(x));
                y.iter_mut().step_by(step).zip(sums.iter().step_by(source_step)).for_each(|(y, &sum)| *y += sum);
            }
        }
    }

    /// A x, for vectors without margins.
    pub fn apply(&self, x: &[T]) -> Vec<T> {
        let mut y = self.target.zeros(self.rows.len());
        self.add_product(&mut y, &mut self.source.scatter(&self.columns, x));
        self.target.gather(&self.rows, &y)
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.target.count(&self.rows), self.source.count(&self.columns))
    }

    /// Calls `visit` with each entry's row and column, as places in vectors, and its value. Places may repeat.
    pub(super) fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, T)) {
        for group in &self.groups {
            for k in cells(group.count) {
                let row = self.target.index(group.slot, stepped(group.first, group.step, k));
                let cell = stepped(group.source_first, group.source_step, k);
                for (c, term) in group.couplings.iter().zip(&group.terms) {
                    if let Some(reached) = self.source.locate(c.column, plus(cell, c.shift)) {
                        let column = self.source.index(slot_of(&self.columns, c.column), reached);
                        visit(row, column, term.entry(&self.source.coefficients, self.source.index(0, cell)));
                    }
                }
            }
        }
    }

    /// The nonzero entries, with rows and columns numbered as the unknowns are.
    pub fn triplets(&self) -> Vec<(usize, usize, T)> {
        let (rows, columns) = (self.target.numbering(&self.rows), self.source.numbering(&self.columns));
        let mut triplets: Vec<(usize, usize, T)> = Vec::new();
        self.for_each_entry(|row, column, value| {
            let (row, column) = (rows[row], columns[column]);
            match triplets.iter_mut().rev().take_while(|entry| entry.0 == row).find(|entry| entry.1 == column) {
                Some(entry) => entry.2 += value,
                None => triplets.push((row, column, value)),
            }
        });
        triplets.retain(|entry| entry.2 != T::default());
        triplets
    }
}

/// −A on one grid, so that residuals are sums.
pub(super) struct Residual<T>(Matrix<T>);

impl<T: Scalar> Residual<T> {
    pub fn new(stencil: &Stencil, side: Side) -> Self {
        Self(Matrix::new(&stencil.scaled(-1.0), side, side))
    }

    /// r ← f − A x
    pub fn compute(&self, r: &mut [T], f: &[T], x: &mut [T]) {
        r.copy_from_slice(f);
        self.0.add_product(r, x);
    }
}
