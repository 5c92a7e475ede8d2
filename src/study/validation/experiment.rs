//! The cycle on real matrices, for b = 0.

use num_complex::Complex64;

use super::prediction::Prediction;
use crate::fourier::Progress;
use crate::method::Method;
use crate::solver::{Domain, Hierarchy, Scalar, norm, random_vector, spectral_radius};
use crate::{Error, Result};

/// Arnoldi's method works on this power of the cycle, which spreads out clustered moduli.
const POWER: i32 = 3;
/// The cycles at the end of the history that the factor between walls is the mean of.
pub(super) const AVERAGED: usize = 10;
/// The most cycles that start from the wave.
const EARLY: usize = 5;
/// An error that a cycle changes by less than this lies in the null space but for the rest, which is still exact.
const MOSTLY_NULL: f64 = 1e-6;
/// A cycle with a smaller factor is a direct solver, and leaves only a null vector and rounding.
const DIRECT: f64 = 1e-12;

pub(super) struct Experiment<'a> {
    pub method: &'a Method,
    pub domain: &'a Domain,
    pub cycles: usize,
    pub seed: u64,
    /// Whether LFA is exact on this grid, so that the spectral radius is worth finding.
    pub is_exact: bool,
    pub prediction: &'a Prediction,
    pub progress: &'a Progress,
}

pub(super) struct Measurement {
    pub factor: f64,
    pub settled: bool,
    pub residuals: Vec<f64>,
    pub factors: Vec<f64>,
    pub transient_factors: Vec<f64>,
}

impl Experiment<'_> {
    pub fn run<T: Scalar>(&self) -> Result<Measurement> {
        let (cycles, prediction) = (self.cycles, self.prediction);
        self.progress.start(if self.is_exact { 3 * cycles } else { cycles + EARLY });
        let singular = if self.is_exact { prediction.left_out > 0 } else { self.domain.may_be_singular };
        let hierarchy = &mut Hierarchy::<T>::new(self.method, self.domain, singular)?;
        let mut error: Vec<Complex64> = random_vector(hierarchy.operator.target.count(), self.seed);
        self.project(&mut error);
        let factors = self.factors(hierarchy, &mut error, cycles)?;
        let (mut factor, mut settled) = (mean(&factors[factors.len().saturating_sub(AVERAGED)..]), true);
        if self.is_exact && factor > 0.0 {
            let weights = field_weights(self.method);
            let inverse_weights: Vec<f64> = weights.iter().map(|weight| weight.recip()).collect();
            let scaled_power = |start: &[Complex64]| {
                let error = (0..POWER).try_fold(weighted(start, &inverse_weights), |error, _| -> Result<Vec<_>> {
                    Ok(self.cycle(hierarchy, &error)?.into_iter().map(|entry| entry / factor).collect())
                })?;
                Ok(weighted(&error, &weights))
            };
            let radius;
            (radius, settled) = spectral_radius(scaled_power, weighted(&error, &weights))?;
            factor *= radius.powf(f64::from(POWER).recip());
        }
        let wave = prediction.wave.as_ref().map(|wave| wave.on(&hierarchy.operator.target));
        let transient_factors = wave.map_or(Ok(Vec::new()), |wave| self.early_factors(hierarchy, wave))?;
        // The norms relative to the first, for as long as floats can hold them.
        let norms = factors.iter().scan(1.0, |norm, factor| Some(*norm * factor).inspect(|&next| *norm = next));
        let residuals = [1.0].into_iter().chain(norms.take_while(|norm| (1e-299..1e299).contains(norm))).collect();
        Ok(Measurement { factor, settled, residuals, factors, transient_factors })
    }

    /// The factor by which each cycle changes the residual. It ends with a zero if the error vanishes.
    fn factors<T: Scalar>(
        &self,
        hierarchy: &mut Hierarchy<T>,
        error: &mut Vec<Complex64>,
        cycles: usize,
    ) -> Result<Vec<f64>> {
        let operator = hierarchy.operator.clone();
        let residual = |error: &[Complex64]| Ok(norm(&by_parts(error, |part| Ok(operator.apply(part)))?).max(1e-300));
        let (mut factors, mut before) = (Vec::new(), residual(error)?);
        for _ in 0..cycles {
            let mut next = self.cycle(hierarchy, error)?;
            let (mut size, mut after) = (norm(&next), residual(&next)?);
            if !size.is_finite() {
                return Err(Error::computation("the iteration on the matrices overflowed"));
            } else if size < 1e-200 {
                factors.push(0.0);
                break;
            }
            factors.push(after / before);
            if !self.is_exact && hierarchy.is_singular() {
                // The cycle keeps a null vector, whose rounding would swamp the rest.
                let change = without_null_part(error, &next);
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
    fn early_factors<T: Scalar>(&self, hierarchy: &mut Hierarchy<T>, mut error: Vec<Complex64>) -> Result<Vec<f64>> {
        if hierarchy.is_singular() {
            error = without_null_part(&error, &self.cycle(hierarchy, &error)?);
        }
        let (mut factors, mut before) = (Vec::new(), norm(&error));
        while factors.len() < EARLY.min(self.cycles) && before.is_normal() {
            error = self.cycle(hierarchy, &error)?;
            factors.push(norm(&error) / before);
            before = norm(&error);
            if factors[factors.len() - 1] < DIRECT {
                break;
            }
        }
        Ok(factors)
    }

    fn cycle<T: Scalar>(&self, hierarchy: &mut Hierarchy<T>, error: &[Complex64]) -> Result<Vec<Complex64>> {
        self.progress.check()?;
        self.progress.advance(1);
        let mut next = by_parts(error, |part| hierarchy.apply(Some(part), None))?;
        self.project(&mut next);
        if size_of::<T>() == 8 && error.iter().all(|entry| entry.im == 0.0) {
            next.iter_mut().for_each(|entry| entry.im = 0.0);
        }
        Ok(next)
    }

    /// Takes out the excluded modes. Twice, as they may be far larger than what is left.
    fn project(&self, error: &mut [Complex64]) {
        for mode in self.prediction.excluded.iter().chain(&self.prediction.excluded) {
            for field in error.chunks_mut(mode.len()) {
                let amplitude: Complex64 = mode.iter().zip(&*field).map(|(mode, entry)| mode.conj() * entry).sum();
                field.iter_mut().zip(mode).for_each(|(entry, mode)| *entry -= amplitude * mode);
            }
        }
    }
}

/// The weight of each field in the equations. Without them a pressure whose unit is small would be all that a norm
/// sees, and Arnoldi's method would settle before the velocities had.
fn field_weights(method: &Method) -> Vec<f64> {
    let weights = method.finest().operator.column_weights();
    method.unknowns.iter().map(|field| weights.get(field).copied().unwrap_or(1.0)).collect()
}

/// Each field of an error on a periodic grid times its weight.
fn weighted(error: &[Complex64], weights: &[f64]) -> Vec<Complex64> {
    let fields = error.chunks(error.len() / weights.len()).zip(weights);
    fields.flat_map(|(field, weight)| field.iter().map(move |entry| entry * weight)).collect()
}

/// The difference of an error and the next. It is much like the error, but lacks the null vector that the cycle keeps.
fn without_null_part(error: &[Complex64], next: &[Complex64]) -> Vec<Complex64> {
    error.iter().zip(next).map(|(error, next)| error - next).collect()
}

/// The geometric mean.
fn mean(factors: &[f64]) -> f64 {
    (factors.iter().map(|factor| factor.ln()).sum::<f64>() / factors.len() as f64).exp()
}

/// A linear map on a complex vector; if the map is real, on its two parts.
fn by_parts<T: Scalar>(vector: &[Complex64], mut map: impl FnMut(&[T]) -> Result<Vec<T>>) -> Result<Vec<Complex64>> {
    let first: Vec<T> = vector.iter().map(|&entry| T::from_complex(entry)).collect();
    let mut result: Vec<Complex64> = map(&first)?.into_iter().map(T::into).collect();
    let rest: Vec<T> = vector.iter().zip(first).map(|(entry, first)| T::from((entry - first.into()).im)).collect();
    if rest.iter().any(|&entry| entry != T::default()) {
        result.iter_mut().zip(map(&rest)?).for_each(|(entry, part)| *entry += Complex64::I * part.into());
    }
    Ok(result)
}
