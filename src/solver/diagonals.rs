//! A stencil applied as it stands, so that a constant coefficient takes no memory and no entry needs an index.

use super::scalar::Scalar;
use super::terms::{Term, accumulate};
use super::unknowns::Unknowns;
use crate::Result;
use crate::linalg::Level;
use crate::method::{Cell, Coupling, ORIGIN, Stencil, UNIT, cells, common_period, minus, plus, zip};

pub(super) struct Diagonals<T> {
    pub stencil: Stencil,
    target: Unknowns,
    source: Unknowns,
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
    /// Of A and of −A.
    terms: [Vec<Term<T>>; 2],
}

fn stepped(first: Cell, step: Cell, k: Cell) -> Cell {
    plus(first, zip(step, k, |step, k| step * k))
}

impl<T: Scalar> Diagonals<T> {
    /// The stencil is on the lattice of the finer side. `None` if a side is skew, or if it reaches past the margin, as
    /// a Schur complement may.
    pub fn new(stencil: &Stencil, target: &Unknowns, source: &Unknowns) -> Option<Self> {
        if zip(stencil.reach(), source.mesh.margin, i32::max) != source.mesh.margin {
            return None;
        }
        let size = |own: &Unknowns, other: &Unknowns| {
            let size = if own.mesh.depth > other.mesh.depth { own.mesh.coarsening.factors() } else { Some(UNIT) };
            size.filter(|_| !own.mesh.is_skew)
        };
        let (target_size, source_size) = (size(target, source)?, size(source, target)?);
        let period = common_period(stencil.period(), common_period(target_size, source_size)).rectangle();
        let [step, source_step] = [target_size, source_size].map(|size| zip(period, size, |a, b| a / b));
        let mut groups = Vec::new();
        for (slot, &field) in target.fields.iter().enumerate() {
            let [start, end] = target.mesh.bounds[field];
            for first in cells(step).map(|cell| plus(cell, start)) {
                let cell = zip(first, target_size, |a, b| a * b);
                let source_first = zip(cell, source_size, i32::div_euclid);
                let (mut couplings, mut terms) = (Vec::new(), [Vec::new(), Vec::new()]);
                for &(c, value) in stencil.row(field, cell) {
                    let reached = plus(cell, c.shift);
                    if let (Some(column), ORIGIN) = (source.slot(c.column), zip(reached, source_size, i32::rem_euclid))
                    {
                        let coupling =
                            Coupling { shift: minus(zip(reached, source_size, |a, b| a / b), source_first), ..c };
                        terms[0].push(Term::new(&source.mesh, column, &coupling, value));
                        terms[1].push(Term::new(&source.mesh, column, &coupling, -value));
                        couplings.push(coupling);
                    }
                }
                let count = zip(minus(end, first), step, |left, step| (left + step - 1) / step);
                groups.push(Group { slot, first, step, count, source_first, source_step, couplings, terms });
            }
        }
        Some(Self { stencil: stencil.clone(), target: target.clone(), source: source.clone(), groups })
    }

    /// y ← y ± A x. Only the margins of x change.
    pub fn add_product(&self, y: &mut [T], x: &mut [T], negated: bool) {
        let (target, source) = (&self.target.mesh, &self.source.mesh);
        source.wrap(x);
        let (level, coefficients) = (Level::new(), &source.coefficients[..]);
        let mut sums = Vec::new();
        for group in self.groups.iter().filter(|group| group.count[0] > 0) {
            let (length, step, source_step) =
                (group.count[0] as usize, group.step[0] as usize, group.source_step[0] as usize);
            let terms = &group.terms[usize::from(negated)];
            for line in cells([1, group.count[1], group.count[2]]) {
                let start = source.index(0, stepped(group.source_first, group.source_step, line));
                let y = &mut y[target.index(group.slot, stepped(group.first, group.step, line))..];
                if (step, source_step) == (1, 1) {
                    accumulate(level, &mut y[..length], terms, start, coefficients, Some(x));
                    continue;
                }
                // Summing the whole line in vectors and keeping some of it beats a loop with strides.
                sums.clear();
                sums.resize((length - 1) * source_step + 1, T::default());
                accumulate(level, &mut sums, terms, start, coefficients, Some(x));
                y.iter_mut().step_by(step).zip(sums.iter().step_by(source_step)).for_each(|(y, &sum)| *y += sum);
            }
        }
    }

    /// Calls `visit` with each entry's row and column, as places in vectors, and its value. Places may repeat.
    pub fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, T)) -> Result<()> {
        let (source, mut tally) = (&self.source.mesh, self.target.tally());
        for group in &self.groups {
            for k in cells(group.count) {
                tally.count()?;
                let row = self.target.mesh.index(group.slot, stepped(group.first, group.step, k));
                let cell = stepped(group.source_first, group.source_step, k);
                for (c, term) in group.couplings.iter().zip(&group.terms[0]) {
                    if let Some((column, _)) = self.source.place(c.column, plus(cell, c.shift)) {
                        visit(row, column, term.entry(&source.coefficients, source.index(0, cell)));
                    }
                }
            }
        }
        Ok(())
    }
}
