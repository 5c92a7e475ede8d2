//! The multigrid iteration, alone or inside GMRES. Both start from zero and stop on the true residual.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use serde::Serialize;

use super::hierarchy::Hierarchy;
use super::scalar::{Scalar, add_multiple, norm, orthogonalise, scale};

/// Why an iteration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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

/// The stopping rule, with the residuals so far.
pub(crate) struct Stop<'a> {
    pub tolerance: f64,
    pub max_iterations: usize,
    /// ‖b − Ax‖/‖b‖, from the start on.
    pub residuals: Vec<f64>,
    pub on_residual: &'a dyn Fn(f64),
}

impl Stop<'_> {
    fn judge(&mut self, residual: f64) -> Option<Outcome> {
        if !residual.is_finite() {
            return Some(Outcome::Diverged);
        }
        self.residuals.push(residual);
        (self.on_residual)(residual);
        // Convection can raise the residual for a few cycles before it falls, so mere growth is not enough.
        let keeps_growing = self.residuals.len() > 8 && self.residuals.windows(2).rev().take(8).all(|pair| pair[1] > pair[0]);
        let least = self.residuals.iter().fold(residual, |least, &earlier| least.min(earlier));
        if residual <= self.tolerance {
            Some(Outcome::Converged)
        } else if residual > 1e10 || (residual > 1e3 * least && keeps_growing) {
            Some(Outcome::Diverged)
        } else {
            (self.residuals.len() > self.max_iterations).then_some(Outcome::IterationLimit)
        }
    }
}

/// b − A x, and its norm relative to b's.
fn residual<T: Scalar>(hierarchy: &Hierarchy<T>, x: &[T], b: &[T]) -> (Vec<T>, f64) {
    let mut r = hierarchy.operator.apply(x);
    r.iter_mut().zip(b).for_each(|(r, &b)| *r = b - *r);
    let relative = norm(&r) / norm(b).max(f64::MIN_POSITIVE);
    (r, relative)
}

pub(crate) fn stationary<T: Scalar>(hierarchy: &mut Hierarchy<T>, b: &[T], stop: &mut Stop) -> (Vec<T>, Outcome) {
    let mut x = vec![T::default(); b.len()];
    loop {
        let (_, relative) = residual(hierarchy, &x, b);
        if let Some(outcome) = stop.judge(relative) {
            return (x, outcome);
        }
        x = hierarchy.cycle(Some(&x), Some(b));
    }
}

/// GMRES with the cycle as right preconditioner, restarted after `restart` steps.
pub(crate) fn gmres<T: Scalar>(hierarchy: &mut Hierarchy<T>, b: &[T], restart: usize, stop: &mut Stop) -> (Vec<T>, Outcome) {
    let mut x = vec![T::default(); b.len()];
    let (mut r, mut relative) = residual(hierarchy, &x, b);
    if let Some(outcome) = stop.judge(relative) {
        return (x, outcome);
    }
    loop {
        let (start, start_norm) = (x.clone(), norm(&r));
        let (mut basis, mut directions) = (Vec::new(), Vec::new());
        let mut hessenberg = DMatrix::<Complex64>::zeros(restart + 1, restart);
        let (mut next, mut length) = (std::mem::take(&mut r), start_norm);
        for step in 0..restart {
            scale(&mut next, length.recip());
            directions.push(hierarchy.cycle(None, Some(&next)));
            basis.push(next);
            next = hierarchy.operator.apply(&directions[step]);
            let column = orthogonalise(&mut next, &basis);
            length = norm(&next);
            column.into_iter().map(T::into).chain([length.into()]).enumerate().for_each(|(i, entry)| hessenberg[(i, step)] = entry);

            let factors = hessenberg.view((0, 0), (step + 2, step + 1)).qr();
            let right: DVector<Complex64> = factors.q().row(0).adjoint() * Complex64::from(start_norm);
            let Some(weights) = factors.r().solve_upper_triangular(&right) else { return (x, Outcome::Diverged) };
            x.copy_from_slice(&start);
            directions.iter().zip(&weights).for_each(|(direction, &weight)| add_multiple(&mut x, T::from_complex(weight), direction));
            (r, relative) = residual(hierarchy, &x, b);
            if let Some(outcome) = stop.judge(relative) {
                return (x, outcome);
            }
            if !length.is_normal() {
                break;
            }
        }
    }
}
