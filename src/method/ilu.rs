//! The step x ← x + ω (LU)⁻¹(f − Ax), where LU is an incomplete factorisation of A.
//!
//! LU equals A on a pattern. Far from the boundaries the rows of L and U repeat as those of A do: they are the fixed
//! point that elimination, row after row, is drawn to. Where it is slow to get there, Newton's method finishes.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::lattice::{Cell, ORIGIN, index_of, plus};
use super::stencil::{Coupling, Stencil};
use crate::linalg::{Coefficient, Wide};
use crate::{Error, Result};

/// The multiplications that plain elimination may take before Newton's method starts, and the most passes.
const BUDGET: usize = 20_000_000;
const PASSES: usize = 2000;
/// At a double root, as for the second difference in one dimension, each Newton step gains only one bit.
const NEWTON_STEPS: usize = 80;
/// The most entries of U for which the dense Jacobian is formed.
const NEWTON_SIZE: usize = 100;
/// A pass that changes no entry by more than this share of its row has arrived. A double root then has 14 digits.
const SETTLED: f64 = 1e-28;
/// What is left when the budget ends must be below the rounding of double precision.
const ACCEPTED: f64 = 1e-16;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ilu {
    /// In their order within a cell.
    pub fields: Vec<usize>,
    /// The row, column and shift of the couplings that the pattern has beside A's and the diagonal.
    pub fill: Vec<(usize, usize, Cell)>,
    /// The moduli of a row's dropped entries, times this and the sign of A's diagonal entry, are added to its pivot.
    pub sigma: f64,
    /// The directions of the loop over the cells, from the fastest to the slowest.
    pub axes: [usize; 3],
    pub signs: Cell,
    pub weight: Complex64,
}

impl Ilu {
    /// L and U on an infinite grid.
    pub fn factors(&self, operator: &Stencil) -> Result<[Stencil; 2]> {
        let elimination = Elimination::new(self, operator)?;
        let values = elimination.limit()?;
        let part = |lower: bool| {
            let places =
                elimination.rows.iter().flat_map(|row| if lower { row.start..row.pivot } else { row.pivot..row.end });
            Stencil::new(operator.period(), places.map(|k| (elimination.pattern[k].0, values[k])))
        };
        Ok([part(true).plus(&Stencil::identity(&self.fields))?, part(false)])
    }

    /// Sorts the unknowns that a row reads in the order of elimination.
    fn turn(&self, field: usize, shift: Cell) -> (Cell, Option<usize>) {
        let cell = [2, 1, 0].map(|rank| shift[self.axes[rank]] * self.signs[self.axes[rank]]);
        (cell, self.fields.iter().position(|&known| known == field))
    }
}

/// The arithmetic of one pass over the rows of a period.
struct Elimination {
    /// With A's values, row after row, each in the order of elimination.
    pattern: Vec<(Coupling, Coefficient)>,
    rows: Vec<Row>,
    sigma: f64,
}

struct Row {
    start: usize,
    pivot: usize,
    end: usize,
    /// For each entry left of the pivot, the row that eliminates it, and where each entry right of that row's pivot
    /// lands in this one. Places past this row's length are dropped.
    updates: Vec<(usize, Vec<usize>)>,
    dropped: usize,
    /// Of A's largest entry.
    size: f64,
}

impl Elimination {
    fn new(ilu: &Ilu, operator: &Stencil) -> Result<Self> {
        let period = operator.period();
        let (mut pattern, mut rows) = (Vec::new(), Vec::new());
        for (cell, &field) in period.cells().flat_map(|cell| ilu.fields.iter().map(move |field| (cell, field))) {
            let own = operator.row(field, cell).iter().filter(|(c, _)| ilu.fields.contains(&c.column));
            let filled = ilu.fill.iter().filter(|fill| fill.0 == field).map(|fill| (fill.1, fill.2));
            let zeros = filled
                .chain([(field, ORIGIN)])
                .map(|(column, shift)| (Coupling { cell, ..Coupling::new(field, column, shift) }, 0.0.into()));
            let row: BTreeMap<_, _> =
                zeros.chain(own.copied()).map(|entry| (ilu.turn(entry.0.column, entry.0.shift), entry)).collect();
            let (start, size) =
                (pattern.len(), row.values().fold(f64::MIN_POSITIVE, |size, entry| entry.1.magnitude().max(size)));
            let pivot = start + row.range(..ilu.turn(field, ORIGIN)).count();
            pattern.extend(row.into_values());
            rows.push(Row { start, pivot, end: pattern.len(), updates: Vec::new(), dropped: 0, size });
        }
        let work: usize = rows.iter().map(|row| (row.end - row.start).pow(2) / 4).sum();
        if work > BUDGET / 50 {
            return Err(Error::input("the pattern of the incomplete factorisation is too large"));
        }
        for index in 0..rows.len() {
            let Row { start, pivot, end, .. } = rows[index];
            let mut places: BTreeMap<(usize, Cell), usize> =
                pattern[start..end].iter().map(|(c, _)| (c.column, c.shift)).zip(0..).collect();
            for (c, _) in &pattern[start..pivot] {
                let cell = index_of(period.reduce(plus(c.cell, c.shift)), period.extent());
                let other = cell * ilu.fields.len() + ilu.fields.iter().take_while(|&&field| field != c.column).count();
                let targets = pattern[rows[other].pivot + 1..rows[other].end].iter().map(|(upper, _)| {
                    let next = places.len();
                    *places.entry((upper.column, plus(c.shift, upper.shift))).or_insert(next)
                });
                let update = (other, targets.collect());
                rows[index].updates.push(update);
            }
            rows[index].dropped = places.len() - (end - start);
        }
        Ok(Self { pattern, rows, sigma: ilu.sigma })
    }

    /// Eliminates every row with the newest values of the others. A row whose pivot is still zero is passed over, as
    /// the rows beyond a boundary are.
    fn pass(&self, values: &[Coefficient]) -> Vec<Coefficient> {
        let mut values = values.to_vec();
        for row in &self.rows {
            let own = self.pattern[row.start..row.end].iter().map(|entry| entry.1);
            let mut work: Vec<Coefficient> = own.chain(std::iter::repeat_n(0.0.into(), row.dropped)).collect();
            for (k, (other, targets)) in row.updates.iter().enumerate() {
                let pivot = self.rows[*other].pivot;
                let factor =
                    if values[pivot].magnitude() == 0.0 { 0.0.into() } else { work[k] * values[pivot].reciprocal() };
                work[k] = factor;
                for (&target, &upper) in targets.iter().zip(&values[pivot + 1..]) {
                    work[target] = work[target] - factor * upper;
                }
            }
            let (kept, dropped) = work.split_at(row.end - row.start);
            values[row.start..row.end].copy_from_slice(kept);
            if self.sigma != 0.0 {
                let sum = dropped.iter().fold(Wide::default(), |sum, &entry| sum + modulus(entry));
                let diagonal = Some(self.pattern[row.pivot].1.rounded()).filter(|entry| entry.norm() > 0.0);
                let sign = diagonal.map_or(Complex64::ZERO, |entry| entry / entry.norm());
                values[row.pivot] = values[row.pivot] + Coefficient::from(sign * self.sigma).scaled(sum);
            }
        }
        values
    }

    /// The entries of U, which are all that a pass reads, each with the size of its row.
    fn state(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rows.iter().flat_map(|row| (row.pivot..row.end).map(|k| (k, row.size)))
    }

    /// The largest change in U; infinite if an entry is not finite.
    fn distance(&self, a: &[Coefficient], b: &[Coefficient]) -> f64 {
        let changes = self.state().map(|(k, size)| (a[k] - b[k]).magnitude() / size);
        changes.fold(0.0, |largest, change| if change.is_nan() { f64::INFINITY } else { largest.max(change) })
    }

    fn limit(&self) -> Result<Vec<Coefficient>> {
        let work: usize = self.rows.iter().flat_map(|row| &row.updates).map(|update| update.1.len() + 1).sum();
        let (mut values, mut change) = (vec![Coefficient::default(); self.pattern.len()], 1.0);
        let mut attracts = true;
        let passes = (BUDGET / work.max(1)).min(PASSES);
        let steps = if self.state().count() <= NEWTON_SIZE { NEWTON_STEPS } else { 0 };
        for count in 0..passes + steps {
            if !(SETTLED..f64::INFINITY).contains(&change) {
                break;
            }
            let start;
            (start, attracts) =
                if count < passes { (values, true) } else { self.newton_step(&values).ok_or_else(no_limit)? };
            values = self.pass(&start);
            change = self.distance(&start, &values);
        }
        if change > ACCEPTED || !attracts {
            return Err(no_limit());
        }
        match self.rows.iter().all(|row| values[row.pivot].magnitude() > 1e-14 * row.size) {
            true => Ok(values),
            false => Err(Error::input(
                "the incomplete factorisation has a zero pivot; a field without a diagonal entry needs `fill`, and must \
                 come after the others in `fields`",
            )),
        }
    }

    /// One step towards pass(x) = x, in real and imaginary parts, as moduli have no complex derivative. It also tells
    /// whether the passes contract here: elimination never comes to a fixed point that repels.
    fn newton_step(&self, values: &[Coefficient]) -> Option<(Vec<Coefficient>, bool)> {
        /// Double-double arithmetic leaves a difference quotient over this step about 16 digits.
        const STEP: f64 = 1e-16;
        let is_real = self.pattern.iter().all(|entry| entry.1.is_real());
        let units = &[Complex64::ONE, Complex64::I][..if is_real { 1 } else { 2 }];
        let directions: Vec<(usize, Complex64)> =
            self.state().flat_map(|(k, size)| units.iter().map(move |unit| (k, unit * size))).collect();
        let difference = |a: &[Coefficient], b: &[Coefficient]| {
            DVector::from_iterator(
                directions.len(),
                directions.iter().map(|&(k, unit)| ((a[k] - b[k]).rounded() / unit).re),
            )
        };
        let next = self.pass(values);
        let column = |&(k, unit): &(usize, Complex64)| {
            let mut moved = values.to_vec();
            moved[k] = moved[k] + (unit * STEP).into();
            difference(&self.pass(&moved), &next) / STEP
        };
        let jacobian = DMatrix::from_columns(&directions.iter().map(column).collect::<Vec<_>>());
        // The 2³⁰th power of a contraction stays moderate.
        let attracts = (0..30).fold(jacobian.clone(), |power, _| &power * &power).iter().all(|entry| entry.abs() < 1e6);
        let system = DMatrix::identity(directions.len(), directions.len()) - jacobian;
        let step = system.lu().solve(&difference(&next, values))?;
        let mut values = values.to_vec();
        directions.iter().zip(&step).for_each(|(&(k, unit), length)| values[k] = values[k] + (unit * length).into());
        Some((values, attracts))
    }
}

/// |z|, by one Newton step from its rounded value.
fn modulus(z: Coefficient) -> Wide {
    match z.rounded().norm() {
        guess if guess > 1e-140 => (Wide::from(guess) + z.norm_squared() / guess.into()) * 0.5.into(),
        tiny => tiny.into(),
    }
}

fn no_limit() -> Error {
    Error::input(
        "the incomplete factorisation has no limit far from the boundaries: its rows do not settle, as when the operator \
         is indefinite. Another `sigma` or `direction` may help",
    )
}
