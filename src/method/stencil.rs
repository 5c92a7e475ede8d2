//! Periodic stencils between fields, and their algebra.
//!
//! (L u)_row(k) = Σ value · u_column(k + shift), over the entries whose `cell` is k modulo the period.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_complex::Complex64;

use super::lattice::{Cell, ORIGIN, UNIT, plus, zip};
use super::period::{Coarsening, Period, checked_period, common_period};
use crate::linalg::Coefficient;
use crate::{Error, Result};

/// The most terms that a sum or a product of two stencils may have before they are collected.
const MAX_TERMS: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Coupling {
    pub row: usize,
    pub cell: Cell,
    pub column: usize,
    pub shift: Cell,
    pub varying: Option<Varying>,
}

/// A factor that varies in space: coefficient `index` of the level's medium, `shift` cells from the row's cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Varying {
    pub index: usize,
    pub shift: Cell,
}

impl Coupling {
    pub fn new(row: usize, column: usize, shift: Cell) -> Self {
        Self { row, cell: ORIGIN, column, shift, varying: None }
    }

    pub fn is_diagonal(&self) -> bool {
        self.row == self.column && self.shift == ORIGIN
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stencil {
    period: Period,
    /// Sorted, without repeats or zeros.
    entries: Vec<(Coupling, Coefficient)>,
    /// For an assembled weak form: the same entries apart, each `varying` by the shift to the element that it comes
    /// from. A natural boundary leaves out the elements beyond it.
    by_element: Option<Arc<Self>>,
}

impl Stencil {
    /// Adds up repeated couplings.
    pub fn new(period: impl Into<Period>, entries: impl IntoIterator<Item = (Coupling, Coefficient)>) -> Self {
        let period = period.into();
        let wrapped = |(c, value): (Coupling, _)| (Coupling { cell: period.reduce(c.cell), ..c }, value);
        let mut terms: Vec<(Coupling, Coefficient)> = entries.into_iter().map(wrapped).collect();
        terms.sort_by_key(|term| term.0);
        let collected = terms.chunk_by(|a, b| a.0 == b.0).filter_map(|same| {
            let sum = same.iter().fold(Coefficient::default(), |sum, term| sum + term.1);
            let size: f64 = same.iter().map(|term| term.1.magnitude()).sum();
            (sum.magnitude() > Coefficient::CANCELLED * size || !size.is_finite()).then_some((same[0].0, sum))
        });
        Self { period, entries: collected.collect(), by_element: None }
    }

    /// The sum of entries whose `varying` holds the shift from the row's cell to their element. Its index is 0, or
    /// k + 1 where coefficient k of the medium, taken in that element, is a factor.
    pub fn from_elements(
        period: impl Into<Period>,
        entries: impl IntoIterator<Item = (Coupling, Coefficient)>,
    ) -> Self {
        let apart = Self::new(period, entries);
        let factor = |tag: Varying| Some(Varying { index: tag.index.checked_sub(1)?, ..tag });
        let summed =
            apart.entries.iter().map(|&(c, value)| (Coupling { varying: c.varying.and_then(factor), ..c }, value));
        Self::new(apart.period, summed).with_elements(Some(apart))
    }

    /// Sums, multiples, transposes and parts keep it; products do not.
    pub fn by_element(&self) -> Option<&Self> {
        self.by_element.as_deref()
    }

    fn with_elements(self, apart: Option<Self>) -> Self {
        Self { by_element: apart.map(Arc::new), ..self }
    }

    pub fn identity(fields: &[usize]) -> Self {
        Self::new(UNIT, fields.iter().map(|&field| (Coupling::new(field, field, ORIGIN), 1.0.into())))
    }

    pub fn period(&self) -> Period {
        self.period
    }

    pub fn entries(&self) -> &[(Coupling, Coefficient)] {
        &self.entries
    }

    /// The entries in the row of `field` in `cell`.
    pub fn row(&self, field: usize, cell: Cell) -> &[(Coupling, Coefficient)] {
        let key = (field, self.period.reduce(cell));
        let start = self.entries.partition_point(|(c, _)| (c.row, c.cell) < key);
        let length = self.entries[start..].partition_point(|(c, _)| (c.row, c.cell) == key);
        &self.entries[start..start + length]
    }

    /// The sum of each row's entries for each field that it reads, with the first of their couplings.
    pub fn row_sums(&self) -> impl Iterator<Item = (Coupling, Coefficient)> {
        let rows = self.entries.chunk_by(|a, b| (a.0.row, a.0.cell, a.0.column) == (b.0.row, b.0.cell, b.0.column));
        rows.map(|row| (row[0].0, row.iter().fold(Coefficient::default(), |sum, entry| sum + entry.1)))
    }

    pub fn row_fields(&self) -> Vec<usize> {
        sorted_set(self.entries.iter().map(|(c, _)| c.row))
    }

    pub fn column_fields(&self) -> Vec<usize> {
        sorted_set(self.entries.iter().map(|(c, _)| c.column))
    }

    pub fn is_real(&self) -> bool {
        self.entries.iter().all(|(_, value)| value.is_real())
    }

    /// Whether it refers to the coefficients of a medium.
    pub fn varies(&self) -> bool {
        self.entries.iter().any(|(c, _)| c.varying.is_some())
    }

    /// The size of the largest entry; infinite if one is not finite.
    pub fn magnitude(&self) -> f64 {
        let sizes = self.entries.iter().map(|(_, value)| value.magnitude());
        sizes.fold(0.0, |largest, size| if size.is_nan() { f64::INFINITY } else { largest.max(size) })
    }

    /// The farthest shift in each direction.
    pub fn reach(&self) -> Cell {
        let shifts = self.entries.iter().flat_map(|(c, _)| [c.shift, c.varying.map_or(ORIGIN, |v| v.shift)]);
        shifts.fold(ORIGIN, |reach, shift| zip(reach, shift, |reach, shift| reach.max(shift.abs())))
    }

    /// Nonzeros of its matrix for each cell.
    pub fn density(&self) -> f64 {
        self.entries.len() as f64 / self.period.volume() as f64
    }

    /// The entries for every cell of `period`, a multiple of its own.
    pub fn repeated(&self, period: Period) -> impl Iterator<Item = (Coupling, Coefficient)> {
        period.cells().filter(|&start| self.period.contains(start)).flat_map(move |start| {
            self.entries.iter().map(move |&(c, value)| (Coupling { cell: plus(c.cell, start), ..c }, value))
        })
    }

    /// Each entry times its `weight`, a rule that repeats with `period`.
    pub fn weighted(&self, period: impl Into<Period>, weight: impl Fn(&Coupling) -> Complex64) -> Self {
        let period = common_period(self.period, period);
        let weights = self.repeated(period).map(|(c, value)| (c, value, weight(&c)));
        Self::new(period, weights.filter(|term| term.2 != Complex64::ZERO).map(|(c, value, w)| (c, value * w.into())))
    }

    /// The entries that pass a test, which does not look at their cells.
    pub fn selected(&self, test: impl Fn(&Coupling) -> bool + Copy) -> Self {
        let entries = self.entries.iter().filter(|(c, _)| test(c)).copied().collect();
        Self { period: self.period, entries, by_element: None }
            .with_elements(self.by_element().map(|apart| apart.selected(test)))
    }

    /// The block with these rows and columns.
    pub fn block(&self, rows: &[usize], columns: &[usize]) -> Self {
        self.selected(|c| rows.contains(&c.row) && columns.contains(&c.column))
    }

    /// Ones where it has entries, with this varying factor.
    fn pattern(&self, varying: Option<Varying>) -> Self {
        let couplings: BTreeSet<Coupling> = self.entries.iter().map(|&(c, _)| Coupling { varying, ..c }).collect();
        Self::new(self.period, couplings.into_iter().map(|c| (c, 1.0.into())))
    }

    pub fn diagonal(&self) -> Self {
        self.selected(Coupling::is_diagonal)
    }

    /// The same with other numbers for its fields, and without those that get none.
    pub fn renumbered(
        &self,
        rows: impl Fn(usize) -> Option<usize> + Copy,
        columns: impl Fn(usize) -> Option<usize> + Copy,
    ) -> Self {
        let renumber = |&(c, value): &(Coupling, _)| {
            Some((Coupling { row: rows(c.row)?, column: columns(c.column)?, ..c }, value))
        };
        Self::new(self.period, self.entries.iter().filter_map(renumber))
            .with_elements(self.by_element().map(|apart| apart.renumbered(rows, columns)))
    }

    pub fn scaled(&self, factor: impl Into<Coefficient>) -> Self {
        let factor = factor.into();
        Self::new(self.period, self.entries.iter().map(|&(c, value)| (c, value * factor)))
            .with_elements(self.by_element().map(|apart| apart.scaled(factor)))
    }

    pub fn plus(&self, other: &Self) -> Result<Self> {
        let period = checked_period(common_period(self.period, other.period))?;
        check_terms((self.density() + other.density()) * period.volume() as f64)?;
        let apart = match (self.by_element(), other.by_element()) {
            (Some(a), Some(b)) => Some(a.plus(b)?),
            (Some(only), None) if other.entries.is_empty() => Some(only.clone()),
            (None, Some(only)) if self.entries.is_empty() => Some(only.clone()),
            _ => None,
        };
        Ok(Self::new(period, self.repeated(period).chain(other.repeated(period))).with_elements(apart))
    }

    /// `self` after `other`. At most one of the two may vary in space.
    pub fn times(&self, other: &Self) -> Result<Self> {
        let period = checked_period(common_period(self.period, other.period))?;
        if self.varies() && other.varies() {
            return Err(Error::input(
                "this needs the product of two operators that both vary in space, which is no stencil",
            ));
        }
        let other_row = other.density() / other.row_fields().len().max(1) as f64;
        check_terms(self.density() * period.volume() as f64 * other_row)?;
        let terms = self.repeated(period).flat_map(|(first, a)| {
            other.row(first.column, plus(first.cell, first.shift)).iter().map(move |&(second, b)| {
                let moved = second.varying.map(|v| Varying { shift: plus(first.shift, v.shift), ..v });
                let (shift, varying) = (plus(first.shift, second.shift), first.varying.or(moved));
                (Coupling { column: second.column, shift, varying, ..first }, a * b)
            })
        });
        Ok(Self::new(period, terms))
    }

    /// Ones where `self` after `other` has entries, marked as varying.
    pub fn pattern_times(&self, other: &Self) -> Result<Self> {
        Ok(self.pattern(None).times(&other.pattern(None))?.pattern(Some(Varying { index: 0, shift: ORIGIN })))
    }

    /// The transpose, without conjugation.
    pub fn transposed(&self) -> Self {
        let entries = self.entries.iter().map(|&(c, value)| {
            let shift = c.shift.map(|s| -s);
            let varying = c.varying.map(|v| Varying { shift: plus(v.shift, shift), ..v });
            (Coupling { row: c.column, cell: plus(c.cell, c.shift), column: c.row, shift, varying }, value)
        });
        Self::new(self.period, entries).with_elements(self.by_element().map(Self::transposed))
    }

    /// The couplings between the first cells of coarse cells, as a stencil on the coarse lattice.
    pub fn coarsened(&self, coarsening: Coarsening) -> Self {
        let kept = self.repeated(common_period(self.period, coarsening.period())).filter_map(|(c, value)| {
            Some((Coupling { cell: coarsening.coarse(c.cell)?, shift: coarsening.coarse(c.shift)?, ..c }, value))
        });
        Self::new(coarsening.coarse_period(self.period), kept)
    }

    /// Makes exact the row sums, whole or over one field, that are zero but for the rounding of their terms.
    /// Otherwise that rounding would act as a reaction term, and govern the symbol near θ = 0.
    pub fn with_exact_row_sums(mut self) -> Self {
        fn settle(terms: &mut [(Coupling, Coefficient)]) {
            let sum = terms.iter().fold(Coefficient::default(), |sum, term| sum + term.1);
            let size: f64 = terms.iter().map(|term| term.1.magnitude()).sum();
            let largest = terms.iter_mut().max_by(|a, b| a.1.magnitude().total_cmp(&b.1.magnitude()));
            if let Some(largest) = largest.filter(|_| sum.magnitude() <= 2.0 * f64::EPSILON * size) {
                largest.1 = largest.1 - sum;
            }
        }
        if self.varies() {
            return self;
        }
        for row in self.entries.chunk_by_mut(|a, b| (a.0.row, a.0.cell) == (b.0.row, b.0.cell)) {
            row.chunk_by_mut(|a, b| a.0.column == b.0.column).for_each(settle);
            settle(row);
        }
        self
    }
}

fn sorted_set(items: impl Iterator<Item = usize>) -> Vec<usize> {
    items.collect::<BTreeSet<usize>>().into_iter().collect()
}

fn check_terms(terms: f64) -> Result<()> {
    if terms > MAX_TERMS as f64 {
        return Err(Error::input(format!("combining these stencils takes {terms:.0} terms; the limit is {MAX_TERMS}")));
    }
    Ok(())
}
