//! The multigrid iteration, alone or inside GMRES. Both start from zero and stop on the true residual.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use super::hierarchy::Hierarchy;
use super::scalar::{Scalar, add_multiple, norm, orthogonalise, scale};
use crate::{Progress, Result};

/// Why an iteration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// The residual fell below the tolerance.
    Converged,
    /// The residual kept growing.
    Diverged,
    /// The iterations ran out.
    IterationLimit,
}

/// When an iteration counts as stalled: it has fallen in each of the last `window` steps, but would miss the
/// tolerance even if the rest of its steps gained digits `speedup` times as fast.
#[derive(Clone, Copy)]
pub(crate) struct Stall {
    window: usize,
    speedup: f64,
}

impl Stall {
    /// A stationary iteration tends to slow down as its slowest modes take over.
    pub const STATIONARY: Self = Self { window: 10, speedup: 2.0 };
    /// GMRES speeds up, often after a plateau, so only a long and flat one counts.
    pub const GMRES: Self = Self { window: 25, speedup: 50.0 };
}

/// The stopping rule, with the residuals so far.
pub(crate) struct Stop<'a> {
    pub tolerance: f64,
    pub max_iterations: usize,
    /// If given, a stall ends the iteration as if it had reached its limit.
    pub stall: Option<Stall>,
    /// ‖b − Ax‖/‖b‖, from the start on.
    pub residuals: Vec<f64>,
    pub progress: &'a Progress,
}

impl Stop<'_> {
    fn has_stalled(&self) -> bool {
        let Some(Stall { window, speedup }) = self.stall else { return false };
        let Some(first) = self.residuals.len().checked_sub(window + 1) else { return false };
        let (recent, left) = (&self.residuals[first..], self.max_iterations + 1 - self.residuals.len());
        let hoped_for = (recent[window] / recent[0]).powf(speedup * left as f64 / window as f64);
        recent.is_sorted_by(|earlier, later| later <= earlier) && recent[window] * hoped_for > self.tolerance
    }

    /// The iteration ends when it has gained all its digits or used all its steps, so the greater share shows.
    fn report(&self, residual: f64) {
        let steps = (self.residuals.len() - 1) as f64 / self.max_iterations as f64;
        self.progress.start(1000);
        self.progress.advance((1000.0 * (residual.ln() / self.tolerance.ln()).clamp(steps.min(1.0), 1.0)) as usize);
    }

    fn judge(&mut self, residual: f64) -> Option<Outcome> {
        if !residual.is_finite() {
            return Some(Outcome::Diverged);
        }
        self.residuals.push(residual);
        self.report(residual);
        // Convection can raise the residual for a few cycles before it falls, so mere growth is not enough.
        let keeps_growing =
            self.residuals.len() > 8 && self.residuals.windows(2).rev().take(8).all(|pair| pair[1] > pair[0]);
        let least = self.residuals.iter().fold(residual, |least, &earlier| least.min(earlier));
        if residual <= self.tolerance {
            Some(Outcome::Converged)
        } else if residual > 1e10 || (residual > 1e3 * least && keeps_growing) {
            Some(Outcome::Diverged)
        } else {
            (self.residuals.len() > self.max_iterations || self.has_stalled()).then_some(Outcome::IterationLimit)
        }
    }
}

pub(crate) fn stationary<T: Scalar>(
    hierarchy: &mut Hierarchy<T>,
    b: &[T],
    stop: &mut Stop,
) -> Result<(Vec<T>, Outcome)> {
    let (mut work, size) = (Vec::new(), norm(b).max(f64::MIN_POSITIVE));
    hierarchy.start(None, Some(b));
    loop {
        if let Some(outcome) = stop.judge(hierarchy.residual_norm(&mut work) / size) {
            return Ok((hierarchy.iterate(), outcome));
        }
        hierarchy.cycle()?;
    }
}

/// GMRES with the cycle as right preconditioner, restarted after `restart` steps. Its own measure of the residual
/// serves until that says to stop; the decision is then made on b − A x.
pub(crate) fn gmres<T: Scalar>(
    hierarchy: &mut Hierarchy<T>,
    b: &[T],
    restart: usize,
    stop: &mut Stop,
) -> Result<(Vec<T>, Outcome)> {
    let (mut x, mut r, size) = (vec![T::default(); b.len()], b.to_vec(), norm(b).max(f64::MIN_POSITIVE));
    if let Some(outcome) = stop.judge(norm(b) / size) {
        return Ok((x, outcome));
    }
    loop {
        let (start, start_norm) = (x.clone(), norm(&r));
        let (mut basis, mut directions) = (Vec::new(), Vec::new());
        let mut hessenberg = DMatrix::<Complex64>::zeros(restart + 1, restart);
        let (mut next, mut length) = (std::mem::take(&mut r), start_norm);
        for step in 0..restart {
            scale(&mut next, length.recip());
            directions.push(hierarchy.apply(None, Some(&next))?);
            basis.push(next);
            next = hierarchy.operator.apply(&directions[step]);
            let column = orthogonalise(&mut next, &basis, 1);
            length = norm(&next);
            column
                .into_iter()
                .map(T::into)
                .chain([length.into()])
                .enumerate()
                .for_each(|(i, entry)| hessenberg[(i, step)] = entry);

            let known = hessenberg.view((0, 0), (step + 2, step + 1));
            let (factors, mut right) =
                (known.qr(), DVector::from_fn(step + 2, |i, _| Complex64::from(if i == 0 { start_norm } else { 0.0 })));
            factors.q_tr_mul(&mut right);
            let Some(weights) = factors.r().solve_upper_triangular(&right.rows(0, step + 1)) else {
                return Ok((x, Outcome::Diverged));
            };
            let mut relative = right[step + 1].norm() / size;
            let is_last = step + 1 == restart || !length.is_normal();
            let solution = |x: &mut [T]| {
                x.copy_from_slice(&start);
                let terms = directions.iter().zip(&weights);
                terms.for_each(|(direction, &weight)| add_multiple(x, T::from_complex(weight), direction));
            };
            if is_last
                || !relative.is_finite()
                || relative <= stop.tolerance
                || stop.residuals.len() >= stop.max_iterations
            {
                solution(&mut x);
                r = hierarchy.operator.apply(&x).into_iter().zip(b).map(|(product, &b)| b - product).collect();
                relative = norm(&r) / size;
            }
            if let Some(outcome) = stop.judge(relative) {
                solution(&mut x);
                return Ok((x, outcome));
            }
            if is_last {
                break;
            }
        }
    }
}
