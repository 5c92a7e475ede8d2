//! Transfers and cycles as operator algebra on symbols.
//!
//! A is the operator, R and P the transfers, and B what stands for the inverse of the next coarser operator.

use super::harmonics::Modes;
use super::smoother::OperatorSymbols;
use crate::Result;
use crate::linalg::{Traced, Wide};
use crate::method::CycleShape;

impl<'t> OperatorSymbols<'_, 't> {
    /// S_pre^ν₁ and S_post^ν₂ on the finest level.
    pub fn smoothing(&mut self) -> Result<[Traced<'t>; 2]> {
        let level = self.method.finest();
        let [pre_count, post_count] = level.counts;
        let pre = self.repeated(&level.pre, pre_count, 1.0)?;
        let is_same = (&level.pre, pre_count) == (&level.post, post_count);
        Ok([pre, if is_same { pre } else { self.repeated(&level.post, post_count, 1.0)? }])
    }

    pub fn coarse_basis(&self, index: usize) -> Modes {
        self.basis.below(self.method, index)
    }

    pub fn restriction(&self, index: usize) -> Traced<'t> {
        self.between(&self.method.transfers[index].restriction, &self.coarse_basis(index), &self.basis)
    }

    pub fn prolongation(&self, index: usize) -> Traced<'t> {
        // A coarse mode, set out on the fine lattice with zeros between, is the mean of its aliases.
        let transfer = &self.method.transfers[index];
        let mean = Wide::ratio(1.0, transfer.coarsening.volume() as f64);
        self.between(&transfer.prolongation.scaled(mean), &self.basis, &self.coarse_basis(index))
    }

    /// S_post (I − P B R A) S_pre on the finest level.
    pub fn cycle(&self, [pre, post]: [Traced<'t>; 2]) -> Result<Traced<'t>> {
        if self.algebra.is_rigorous() {
            return Ok(post * (self.coarse_correction(0, self.method.cycle.shape)? * pre));
        }
        let b = self.coarse_solve(0, self.method.cycle.shape)?;
        let (a, r, p) = (self.operator, self.restriction(0), self.prolongation(0));
        // These brackets keep the smoothers' blocks and the low rank of the correction.
        Ok(post * pre - (post * p) * (b * (r * a * pre)))
    }

    /// I − P B R A on level `index`, with B = (I − E) A_c⁻¹ for the propagator E of the coarse cycles. A proof needs this
    /// form: I − P A_c⁻¹ R A is one fraction, whose terms cancel before it is enclosed.
    fn coarse_correction(&self, index: usize, shape: CycleShape) -> Result<Traced<'t>> {
        let (basis, below) = (self.coarse_basis(index), index + 1);
        let level = &self.method.levels[below];
        let (i, a, r, p) = (self.identity, self.operator, self.restriction(index), self.prolongation(index));
        let solved = self.inverse(&level.operator, &basis) * (r * a);
        let exact = i - p * solved;
        if below + 1 == self.method.levels.len() {
            return Ok(exact);
        }
        let mut coarse = Self::new(self.algebra, self.method, &level.operator, basis);
        let pre = coarse.repeated(&level.pre, level.counts[0], 1.0)?;
        let post = coarse.repeated(&level.post, level.counts[1], 1.0)?;
        let mut e = coarse.identity;
        for &shape in shape.coarse_cycles() {
            e = post * (coarse.coarse_correction(below, shape)? * pre) * e;
        }
        Ok(exact + p * (e * solved))
    }

    /// B for a cycle of this shape on level `index`.
    pub fn coarse_solve(&self, index: usize, shape: CycleShape) -> Result<Traced<'t>> {
        let (basis, below) = (self.coarse_basis(index), index + 1);
        let operator = &self.method.levels[below].operator;
        if below + 1 == self.method.levels.len() {
            return Ok(self.inverse(operator, &basis));
        }
        let mut coarse = Self::new(self.algebra, self.method, operator, basis);
        let shapes = shape.coarse_cycles();
        let first = coarse.cycle_from_zero(below, shapes[0])?;
        shapes[1..].iter().try_fold(first, |so_far, &shape| {
            let next = if shape == shapes[0] { first } else { coarse.cycle_from_zero(below, shape)? };
            Ok(coarse.followed_by(so_far, next))
        })
    }

    /// N for one cycle on level `index`.
    fn cycle_from_zero(&mut self, index: usize, shape: CycleShape) -> Result<Traced<'t>> {
        let level = &self.method.levels[index];
        let pre = self.approximate_inverse(&level.pre, level.counts[0])?;
        let post = self.approximate_inverse(&level.post, level.counts[1])?;
        let b = self.coarse_solve(index, shape)?;
        let (i, a, r, p) = (self.identity, self.operator, self.restriction(index), self.prolongation(index));
        let corrected = pre + p * (b * (r * (i - a * pre)));
        Ok(self.followed_by(corrected, post))
    }
}
