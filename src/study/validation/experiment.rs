//! The cycle on real matrices, for b = 0.

use num_complex::Complex64;

use super::prediction::{PeriodicGrid, Prediction};
use crate::method::Method;
use crate::solver::{FiniteDomain, Hierarchy, Scalar, Tally, Unknowns, by_parts, norm, random_vector};
use crate::{Error, Result};

/// The cycles at the end of a history that its factor is the mean of.
pub(super) const AVERAGED: usize = 10;
/// The most cycles that start from the wave.
const EARLY: usize = 5;
/// An error that a cycle changes by less than this lies in the null space but for the rest, which is still exact.
const MOSTLY_NULL: f64 = 1e-6;
/// A cycle with a smaller factor is a direct solver, and leaves only a null vector and rounding.
const DIRECT: f64 = 1e-12;

/// The map E from one error to the next.
pub(super) struct Experiment<'a, T: Scalar> {
    hierarchy: Hierarchy<T>,
    /// Present if LFA is exact on this grid.
    grid: Option<&'a PeriodicGrid>,
}

impl<'a, T: Scalar> Experiment<'a, T> {
    pub fn new(method: &Method, domain: &FiniteDomain, prediction: &'a Prediction) -> Result<Self> {
        let grid = prediction.grid.as_ref();
        let singular = grid.map_or(domain.may_be_singular, |grid| grid.left_out > 0);
        Ok(Self { hierarchy: Hierarchy::new(method, domain, singular)?, grid })
    }

    pub fn unknowns(&self) -> &Unknowns {
        &self.hierarchy.operator.target
    }

    pub fn random_error(&self, seed: u64) -> Vec<Complex64> {
        let mut error = random_vector(self.unknowns().count(), seed);
        self.project(&mut error);
        error
    }

    /// The factor by which each cycle changes the residual. It ends with a zero if the error vanishes.
    /// What is left of `error` has the norm 1.
    pub fn factors(&mut self, error: &mut Vec<Complex64>, cycles: usize) -> Result<Vec<f64>> {
        let operator = self.hierarchy.operator.clone();
        let residual = |error: &[Complex64]| Ok(norm(&by_parts(error, |part| Ok(operator.apply(part)))?).max(1e-300));
        let (mut factors, mut before) = (Vec::new(), residual(error)?);
        let mut tally = Tally::new(operator.target.progress(), cycles);
        for _ in 0..cycles {
            tally.count()?;
            let mut next = self.cycle(error)?;
            let (mut size, mut after) = (norm(&next), residual(&next)?);
            if !size.is_finite() {
                return Err(Error::computation("the iteration on the matrices overflowed"));
            } else if size < 1e-200 {
                factors.push(0.0);
                break;
            }
            factors.push(after / before);
            if self.grid.is_none() && self.hierarchy.is_singular() {
                // The cycle keeps a null vector, whose rounding would swamp the rest.
                let change = difference(error, &next);
                if after < DIRECT * before {
                    break;
                } else if (f64::MIN_POSITIVE..MOSTLY_NULL * size).contains(&norm(&change)) {
                    (size, after, next) = (norm(&change), residual(&change)?, change);
                }
            }
            (*error, before) = (next.into_iter().map(|entry| entry / size).collect(), after / size);
        }
        Ok(factors)
    }

    /// The factor by which each of the first cycles changes the error. The residual would stress the rough parts of a
    /// smooth wave, which the window has put in.
    pub fn early_factors(&mut self, mut error: Vec<Complex64>, cycles: usize) -> Result<Vec<f64>> {
        if self.hierarchy.is_singular() {
            // The difference of an error and the next is much like it, but lacks the null vector that the cycle keeps.
            error = difference(&error, &self.cycle(&error)?);
        }
        let (mut factors, mut before) = (Vec::new(), norm(&error));
        while factors.len() < EARLY.min(cycles) && before.is_normal() {
            error = self.cycle(&error)?;
            factors.push(norm(&error) / before);
            before = norm(&error);
            if factors[factors.len() - 1] < DIRECT {
                break;
            }
        }
        Ok(factors)
    }

    pub fn cycle(&mut self, error: &[Complex64]) -> Result<Vec<Complex64>> {
        let mut next = by_parts(error, |part| self.hierarchy.apply(Some(part), None))?;
        self.project(&mut next);
        if size_of::<T>() == 8 && error.iter().all(|entry| entry.im == 0.0) {
            next.iter_mut().for_each(|entry| entry.im = 0.0);
        }
        Ok(next)
    }

    /// Takes out the excluded modes. Twice, as they may be far larger than what is left.
    fn project(&self, error: &mut [Complex64]) {
        let Some(PeriodicGrid { excluded, .. }) = self.grid else { return };
        for mode in excluded.iter().chain(excluded) {
            for field in error.chunks_mut(mode.len()) {
                let amplitude: Complex64 = mode.iter().zip(&*field).map(|(mode, entry)| mode.conj() * entry).sum();
                field.iter_mut().zip(mode).for_each(|(entry, mode)| *entry -= amplitude * mode);
            }
        }
    }
}

pub(super) fn difference(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The geometric mean of the last factors.
pub(super) fn late_mean(factors: &[f64]) -> f64 {
    let late = &factors[factors.len().saturating_sub(AVERAGED)..];
    (late.iter().map(|factor| factor.ln()).sum::<f64>() / late.len() as f64).exp()
}

/// The norms after these factors, relative to the first, for as long as floats can hold them.
pub(super) fn norms(factors: &[f64]) -> Vec<f64> {
    let mut norms = vec![1.0];
    for factor in factors {
        match norms[norms.len() - 1] * factor {
            next if (1e-299..1e299).contains(&next) => norms.push(next),
            _ => break,
        }
    }
    norms
}
