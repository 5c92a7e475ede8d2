//! Transfers and cycles as operator algebra on symbols.

use super::domain::High;
use super::harmonics::Basis;
use super::smoother::Space;
use crate::Result;
use crate::linalg::{Matrix, Trace, Wide};
use crate::method::{CycleShape, Step};

impl<'a> Space<'a> {
    /// The propagators of all the smoothing before and after the coarse correction on level `index`.
    pub fn smoothing(&mut self, trace: &mut Trace, index: usize) -> Result<[Matrix; 2]> {
        let level = &self.method.levels[index];
        let mut repeated = |steps: &'a [Step], count: usize| -> Result<Matrix> {
            let once = self.smoother(trace, if count == 0 { &[] } else { steps })?;
            Ok(trace.power(&once, count))
        };
        let pre = repeated(&level.pre, level.counts[0])?;
        let same = (&level.pre, level.counts[0]) == (&level.post, level.counts[1]);
        let post = if same { pre.clone() } else { repeated(&level.post, level.counts[1])? };
        Ok([pre, post])
    }

    pub fn coarse_basis(&self, index: usize) -> Basis {
        self.basis.below(self.method, index)
    }

    pub fn restriction(&self, trace: &mut Trace, index: usize) -> Matrix {
        let stencil = &self.method.transfers[index].restriction;
        self.basis.symbol_between(trace, stencil, &self.coarse_basis(index), &self.basis).0
    }

    pub fn prolongation(&self, trace: &mut Trace, index: usize) -> Matrix {
        // A coarse mode, set out on the fine lattice with zeros between, is the mean of its aliases.
        let mean = Wide::ratio(1.0, self.method.transfers[index].coarsening.volume() as f64);
        let stencil = self.method.transfers[index].prolongation.scaled(mean);
        self.basis.symbol_between(trace, &stencil, &self.basis, &self.coarse_basis(index)).0
    }

    /// S_post (I − P B R A) S_pre on the finest level. It is formed as S_post S_pre − (S_post P) B (R A S_pre),
    /// which keeps the smoothers' blocks and the low rank of the correction.
    pub fn cycle(&self, trace: &mut Trace, [pre, post]: &[Matrix; 2]) -> Result<Matrix> {
        let solve = self.coarse_solve(trace, 0, self.method.cycle.shape)?;
        let (restriction, prolongation) = (self.restriction(trace, 0), self.prolongation(trace, 0));
        let restricted = trace.times(&restriction, &self.operator);
        let residual = trace.times(&restricted, pre);
        let correction = trace.times(&solve, &residual);
        let (prolonged, smoothing) = (trace.times(post, &prolongation), trace.times(post, pre));
        Ok(trace.minus_times(&smoothing, &prolonged, &correction))
    }

    /// B: what a cycle of this shape on level `index` uses for the inverse of the next coarser operator.
    fn coarse_solve(&self, trace: &mut Trace, index: usize, shape: CycleShape) -> Result<Matrix> {
        let (method, below) = (self.method, index + 1);
        if below + 1 == method.levels.len() {
            return Ok(self.coarse_basis(index).inverse_symbol(trace, &method.levels[below].operator));
        }
        let mut coarse = Space::new(trace, method, &method.levels[below].operator, self.coarse_basis(index));
        let shapes = shape.coarse_cycles();
        let first = coarse.cycle_from_zero(trace, below, shapes[0])?;
        shapes[1..].iter().try_fold(first.clone(), |so_far, &shape| {
            let next = if shape == shapes[0] { first.clone() } else { coarse.cycle_from_zero(trace, below, shape)? };
            Ok(coarse.followed_by(trace, &so_far, &next))
        })
    }

    /// N for one cycle on level `index`.
    fn cycle_from_zero(&mut self, trace: &mut Trace, index: usize, shape: CycleShape) -> Result<Matrix> {
        let level = &self.method.levels[index];
        let pre = self.approximate_inverse(trace, &level.pre, level.counts[0])?;
        let post = self.approximate_inverse(trace, &level.post, level.counts[1])?;
        let solve = self.coarse_solve(trace, index, shape)?;
        let (restriction, prolongation) = (self.restriction(trace, index), self.prolongation(trace, index));
        let residual = trace.minus_times(&self.identity(), &self.operator, &pre);
        let restricted = trace.times(&restriction, &residual);
        let correction = trace.times(&solve, &restricted);
        let corrected = trace.plus_times(&pre, &prolongation, &correction);
        Ok(self.followed_by(trace, &corrected, &post))
    }

    /// Q: the ideal coarse correction, which keeps the high harmonics.
    pub fn filter(&self, trace: &mut Trace, high: &[High]) -> Matrix {
        Matrix::diagonal(&Vec::from_iter(
            high.iter().flat_map(|high| vec![high.traced(trace); self.basis.fields.len()]),
        ))
    }
}
