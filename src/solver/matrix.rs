//! A matrix on a grid, or between a grid and the next coarser one.

use std::borrow::Cow;

use super::diagonals::Diagonals;
use super::scalar::Scalar;
use super::sparse::Sparse;
use super::unknowns::Unknowns;
use crate::method::{Coupling, Relaxation, Stencil, plus};
use crate::{Error, Result};

pub(crate) struct GridMatrix<T> {
    pub target: Unknowns,
    pub source: Unknowns,
    /// Unless the walls make it more than that.
    pub(super) stencil: Option<Stencil>,
    storage: Storage<T>,
}

enum Storage<T> {
    Diagonals(Diagonals<T>),
    Rows(Sparse<T>),
}

impl<T: Scalar> From<Sparse<T>> for GridMatrix<T> {
    fn from(rows: Sparse<T>) -> Self {
        Self { target: rows.target.clone(), source: rows.source.clone(), stencil: None, storage: Storage::Rows(rows) }
    }
}

impl<T: Scalar> GridMatrix<T> {
    /// The stencil is on the lattice of the finer side.
    pub fn new(stencil: &Stencil, target: &Unknowns, source: &Unknowns) -> Result<Self> {
        let plain = Some(stencil).filter(|_| target.mesh.domain.plain);
        let storage = match plain.and_then(|stencil| Diagonals::new(stencil, target, source)) {
            Some(diagonals) => Storage::Diagonals(diagonals),
            None => Storage::Rows(Sparse::new(stencil, target, source)?),
        };
        Ok(Self { target: target.clone(), source: source.clone(), stencil: plain.cloned(), storage })
    }

    /// Refuses a matrix that uses a coefficient where it has no value.
    pub fn checked(self) -> Result<Self> {
        let (mesh, mut faulty) = (&self.target.mesh, None);
        if mesh.coefficients.iter().any(|value| !value.is_finite()) {
            self.for_each_entry(|row, _, value| faulty = faulty.or((!value.size().is_finite()).then_some(row)))?;
        }
        let Some((field, cell)) = faulty.map(|row| self.target.unknown(row)) else { return Ok(self) };
        Err(Error::input(format!(
            "a coefficient has no finite value in the equation of `{}` at {:?} mesh widths from the origin",
            mesh.domain.fields[field].name,
            &mesh.point(field, cell)[..mesh.domain.dimension]
        )))
    }

    /// The stencil, if it has one whose coefficients do not vary in space.
    pub(super) fn uniform_stencil(&self) -> Option<&Stencil> {
        self.stencil.as_ref().filter(|stencil| !stencil.varies())
    }

    pub(super) fn sparse(&self) -> Result<Cow<'_, Sparse<T>>> {
        Ok(match &self.storage {
            Storage::Diagonals(diagonals) => Cow::Owned(Sparse::new(&diagonals.stencil, &self.target, &self.source)?),
            Storage::Rows(rows) => Cow::Borrowed(rows),
        })
    }

    /// P of a relaxation.
    pub(super) fn splitting(&self, relaxation: &Relaxation) -> Result<Self> {
        let fields = &self.target.mesh.domain.fields;
        if let Some(stencil) = &self.stencil {
            return Self::new(&relaxation.splitting(fields, stencil), &self.target, &self.source);
        }
        let is_relaxed = |c: &Coupling| {
            relaxation.relaxes(fields, c.row, c.cell) && relaxation.relaxes(fields, c.column, plus(c.cell, c.shift))
        };
        let share = |c: &Coupling| if is_relaxed(c) { relaxation.share(fields, c) } else { 0.0.into() };
        Ok(self.sparse()?.weighted(share)?.into())
    }

    /// `self` after `other`.
    pub(super) fn times(&self, other: &Self) -> Result<Self> {
        Ok(self.sparse()?.times(&*other.sparse()?)?.into())
    }

    fn accumulate(&self, y: &mut [T], x: &mut [T], negated: bool) {
        match &self.storage {
            Storage::Diagonals(diagonals) => diagonals.add_product(y, x, negated),
            Storage::Rows(rows) => rows.add_product(y, x, negated),
        }
    }

    /// y ← y + A x. Only the margins of x change.
    pub fn add_product(&self, y: &mut [T], x: &mut [T]) {
        self.accumulate(y, x, false);
    }

    /// y ← y − A x
    pub(super) fn subtract_product(&self, y: &mut [T], x: &mut [T]) {
        self.accumulate(y, x, true);
    }

    /// r ← f − A x
    pub(super) fn residual(&self, r: &mut [T], f: &[T], x: &mut [T]) {
        r.copy_from_slice(f);
        self.subtract_product(r, x);
    }

    /// A x, for vectors without margins.
    pub fn apply(&self, x: &[T]) -> Vec<T> {
        let mut y = self.target.zeros();
        self.add_product(&mut y, &mut self.source.scatter(x));
        self.target.gather(&y)
    }

    /// Calls `visit` with each entry's row and column, as places in vectors, and its value. Places may repeat.
    pub(super) fn for_each_entry(&self, mut visit: impl FnMut(usize, usize, T)) -> Result<()> {
        match &self.storage {
            Storage::Diagonals(diagonals) => diagonals.for_each_entry(visit),
            Storage::Rows(rows) => {
                let mut tally = self.target.tally();
                for place in self.target.lines().flatten() {
                    tally.count()?;
                    rows.row(place).iter().for_each(|entry| visit(place, entry.column, entry.value));
                }
                Ok(())
            }
        }
    }

    /// The nonzero entries, with rows and columns numbered as the unknowns are.
    pub fn triplets(&self) -> Result<Vec<(usize, usize, T)>> {
        let (rows, columns) = (self.target.numbering(), self.source.numbering());
        let mut triplets: Vec<(usize, usize, T)> = Vec::new();
        self.for_each_entry(|row, column, value| {
            let (row, column) = (rows[row], columns[column]);
            match triplets.iter_mut().rev().take_while(|entry| entry.0 == row).find(|entry| entry.1 == column) {
                Some(entry) => entry.2 += value,
                None => triplets.push((row, column, value)),
            }
        })?;
        triplets.retain(|entry| entry.2 != T::default());
        Ok(triplets)
    }
}
