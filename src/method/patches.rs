//! The step x ← x + ω Σ Vᵀ W (V A Vᵀ)⁻¹ V (f − Ax), a sum over patches that may overlap.
//!
//! V picks a patch's unknowns, and W divides each by the number of patches of this colour that hold it.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::colour::Colour;
use super::lattice::{Cell, ORIGIN, minus, plus, volume, zip};
use super::period::{Coarsening, Period, checked_period, common_period};
use super::stencil::{Coupling, Stencil};
use crate::linalg::Coefficient;
use crate::{Error, Result};

/// Double precision cannot tell whether such a matrix is singular or only nearly so.
pub(crate) const SINGULAR_PATCH: &str =
    "the operator is singular to rounding on a block or patch that the smoother solves for";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patches {
    /// The field of each unknown of a patch, and the shift from the patch's anchor to its cell.
    pub members: Vec<(usize, Cell)>,
    /// The cells from one anchor to the next.
    pub stride: Cell,
    pub colour: Colour,
    pub weight: Complex64,
    /// Among these fields, the matrix of a patch keeps only its diagonal.
    pub diagonal: Vec<usize>,
}

impl Patches {
    pub fn period(&self) -> Period {
        Coarsening::from(self.stride).fine_period(self.colour.period())
    }

    /// Patches for each cell.
    pub fn density(&self) -> f64 {
        self.colour.share() / volume(self.stride) as f64
    }

    pub fn is_anchor(&self, cell: Cell) -> bool {
        zip(cell, self.stride, i32::rem_euclid) == ORIGIN
            && self.colour.contains(zip(cell, self.stride, i32::div_euclid))
    }

    /// Whether the matrix of a patch has this coupling, if both its ends are members.
    pub fn keeps(&self, coupling: &Coupling) -> bool {
        coupling.is_diagonal() || !(self.diagonal.contains(&coupling.row) && self.diagonal.contains(&coupling.column))
    }

    /// V A Vᵀ, as far as it is kept, for these members of the patch at `anchor`.
    pub fn local_matrix(&self, operator: &Stencil, anchor: Cell, members: &[(usize, Cell)]) -> DMatrix<Complex64> {
        let mut local = DMatrix::zeros(members.len(), members.len());
        for (i, &(field, shift)) in members.iter().enumerate() {
            for (c, value) in operator.row(field, plus(anchor, shift)).iter().filter(|(c, _)| self.keeps(c)) {
                let target = (c.column, plus(shift, c.shift));
                if let Some(j) = members.iter().position(|&member| member == target) {
                    local[(i, j)] += value.rounded();
                }
            }
        }
        local
    }

    /// ω W (V A Vᵀ)⁻¹ for these members of the patch at `anchor`.
    pub fn local_inverse(
        &self,
        operator: &Stencil,
        anchor: Cell,
        members: &[(usize, Cell)],
    ) -> Result<DMatrix<Complex64>> {
        let mut inverse =
            invert_dense(&self.local_matrix(operator, anchor, members)).ok_or_else(|| Error::input(SINGULAR_PATCH))?;
        for (mut row, &(field, shift)) in inverse.row_iter_mut().zip(members) {
            row *= self.share(field, plus(anchor, shift));
        }
        Ok(inverse)
    }

    /// V, and the matrix P of a space in which each patch has its own copy of its unknowns. Member m of a patch is field
    /// m in its anchor's cell, and in other cells P is a multiple of the identity. P couples a patch, with its weight,
    /// to those whose anchor lies at a shift that `is_earlier`.
    pub fn lifted(&self, operator: &Stencil, is_earlier: impl Fn(Cell) -> bool) -> Result<[Stencil; 2]> {
        let period = checked_period(common_period(self.period(), operator.period()))?;
        let (weight, filler) = (Coefficient::from(self.weight), operator.magnitude().into());
        let (mut gather, mut splitting) = (Vec::new(), Vec::new());
        for (cell, (i, &(field, from))) in
            period.cells().flat_map(|k| self.members.iter().enumerate().map(move |m| (k, m)))
        {
            let coupling = |column: usize, shift: Cell| Coupling { cell, ..Coupling::new(i, column, shift) };
            if !self.is_anchor(cell) {
                splitting.push((coupling(i, ORIGIN), filler));
                continue;
            }
            gather.push((coupling(field, from), 1.0.into()));
            for &(c, value) in operator.row(field, plus(cell, from)) {
                for (j, &(_, to)) in self.members.iter().enumerate().filter(|(_, member)| member.0 == c.column) {
                    match minus(plus(from, c.shift), to) {
                        ORIGIN if self.keeps(&c) => splitting.push((coupling(j, ORIGIN), value)),
                        apart if is_earlier(apart) && self.is_anchor(plus(cell, apart)) => {
                            splitting.push((coupling(j, apart), value * weight));
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok([gather, splitting].map(|entries| Stencil::new(period, entries)))
    }

    /// ω Vᵀ W, from the V that [`lifted`](Self::lifted) gives.
    pub fn scatter(&self, gather: &Stencil) -> Stencil {
        gather.transposed().weighted(gather.period(), |c| self.share(c.row, c.cell))
    }

    /// ω over the number of patches that hold an unknown.
    fn share(&self, field: usize, cell: Cell) -> Complex64 {
        self.weight / self.members.iter().filter(|m| m.0 == field && self.is_anchor(minus(cell, m.1))).count() as f64
    }

    /// The whole sum on an infinite grid, as a stencil.
    pub fn as_stencil(&self, operator: &Stencil) -> Result<Stencil> {
        let period = checked_period(common_period(self.period(), operator.period()))?;
        let mut entries = Vec::new();
        for anchor in period.cells().filter(|&cell| self.is_anchor(cell)) {
            let inverse = self.local_inverse(operator, anchor, &self.members)?;
            for (i, &(row, from)) in self.members.iter().enumerate() {
                for (j, &(column, to)) in self.members.iter().enumerate() {
                    let coupling = Coupling::new(row, column, minus(to, from));
                    entries.push((Coupling { cell: plus(anchor, from), ..coupling }, inverse[(i, j)].into()));
                }
            }
        }
        Ok(Stencil::new(period, entries))
    }
}

/// The inverse, unless rounding the entries could make the matrix singular.
pub(crate) fn invert_dense(matrix: &DMatrix<Complex64>) -> Option<DMatrix<Complex64>> {
    let inverse = matrix.clone().lu().try_inverse()?;
    let condition: f64 = matrix.iter().zip(inverse.transpose().iter()).map(|(a, b)| a.l1_norm() * b.l1_norm()).sum();
    // That sum misses a null vector in a zero block, as of a saddle point. But then tr(A A⁻¹) falls short by about 1.
    let defect = (matrix.tr_dot(&inverse) - matrix.nrows() as f64).l1_norm();
    (condition < 1e14 && defect < 0.1).then_some(inverse)
}
