//! The predicted factor beside one measured on matrices.

use num_complex::Complex64;
use serde::Serialize;

use super::check_count;
use super::factor::{Analysis, Objective};
use super::problem::{Boundary, check_grid, extent, random_vector};
use crate::case::Case;
use crate::fourier::{self, Grid, Progress, Samples};
use crate::method::{Cell, Method, cells, common_multiple, volume};
use crate::solver::{Budget, Hierarchy, Scalar, norm, spectral_radius};
use crate::{Error, Result};

/// Past this condition number, matrices in double precision cannot tell a frequency from a singular one.
const SINGULAR_IN_MATRICES: f64 = 1e12;
/// Arnoldi's method works on this power of the cycle, which spreads out clustered moduli.
const POWER: i32 = 3;
/// The cycles at the end of the history that a Dirichlet factor is the mean of.
const AVERAGED: usize = 10;

/// The options of [`Case::validate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValidationOptions {
    /// Cells a side. Unlike in a solve, `h` stays as it is. By default a small grid that fits the method.
    pub cells: Option<usize>,
    /// By default periodic.
    pub boundary: Boundary,
    /// The cycles in the residual history; by default 40.
    pub cycles: usize,
    /// The seed of the first error.
    pub seed: u64,
}

impl Default for ValidationOptions {
    fn default() -> Self {
        Self { cells: None, boundary: Boundary::Periodic, cycles: 40, seed: 0 }
    }
}

/// How the measured factor compares with the predicted one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// They agree: to 1e-4 on a periodic grid, and to 10% on a Dirichlet one.
    Agrees,
    /// On a periodic grid, they do not.
    Disagrees,
    /// With Dirichlet boundaries the iteration is faster than predicted.
    Faster,
    /// With Dirichlet boundaries it is slower.
    Slower,
}

/// The result of a validation.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Validation {
    /// The maximum over a periodic grid's own frequencies; for a Dirichlet grid, the supremum.
    pub predicted: f64,
    /// The cycle's spectral radius on a periodic grid; on a Dirichlet one, the mean over the last ten cycles.
    pub measured: f64,
    /// `measured` − `predicted`.
    pub gap: f64,
    /// How they compare.
    pub verdict: Verdict,
    /// The verdict in words.
    pub explanation: String,
    /// Cells a side.
    pub cells: usize,
    /// The boundary conditions.
    pub boundary: Boundary,
    /// The singular frequencies of a periodic grid, which both sides leave out with their harmonics.
    pub left_out: usize,
    /// The residual norms of the iteration for b = 0 from a random error, relative to the first.
    pub residuals: Vec<f64>,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

impl Case {
    /// Checks the two-grid or multigrid factor against the iteration on real matrices.
    pub fn validate(&self, options: &ValidationOptions) -> Result<Validation> {
        check_count("the cycles", options.cycles, AVERAGED..=10_000)?;
        let analysis = Analysis::checked(self, Objective::TwoGrid)?;
        let (method, boundary, periodic) = (&analysis.method, options.boundary, options.boundary == Boundary::Periodic);
        let usual: usize = if periodic { [64, 32, 8] } else { [64, 64, 16] }[method.dimension - 1];
        let cells = options.cells.unwrap_or(usual.next_multiple_of(2 * common_multiple(method.period_from(0))));
        let extent = extent(method.dimension, cells)?;
        check_grid(method, cells, boundary)?;
        Budget::new(method, extent, periodic, !method.is_real()).check(if periodic {
            Budget::ARNOLDI_VECTORS
        } else {
            8
        })?;

        let (predicted, left_out, excluded) = if periodic {
            let function = analysis.function.clone().singular_above(SINGULAR_IN_MATRICES);
            let peak = function.sampled_maximum(cells, Grid::Vertex, None, &self.progress).map_err(|error| {
                error.adding("for matrices in double precision, whose condition numbers must stay below 1e12")
            })?;
            (
                peak.value,
                peak.left_out,
                if peak.left_out == 0 { Vec::new() } else { singular_modes(&function, extent)? },
            )
        } else {
            (analysis.peak(&self.progress)?.value, 0, Vec::new())
        };
        let experiment = Experiment { method, extent, options, excluded, progress: &self.progress };
        let (measured, settled, residuals) =
            if method.is_real() { experiment.run::<f64>() } else { experiment.run::<Complex64>() }?;

        let gap = measured - predicted;
        let (verdict, explanation) = match (periodic, gap.abs() <= if periodic { 1e-4 } else { 0.1 } * predicted + 1e-7)
        {
            (true, true) => (Verdict::Agrees, "The matrices confirm the prediction for this grid's own frequencies."),
            (true, false) if settled => (Verdict::Disagrees, "The matrices do not confirm the prediction."),
            (true, false) => (
                Verdict::Disagrees,
                "The measurement did not settle, so it neither confirms nor refutes the prediction; try fewer cells.",
            ),
            (false, true) => (
                Verdict::Agrees,
                "The measured factor is within 10% of the prediction. It may be lower, as a bounded grid lacks some modes and lets the error leave.",
            ),
            (false, false) if gap < 0.0 => (
                Verdict::Faster,
                "The iteration is faster than predicted. LFA is for an infinite grid: a bounded one lacks the longest modes, and sweeps and convection carry the error out through its boundary.",
            ),
            (false, false) => (
                Verdict::Slower,
                "The iteration is slower than predicted. LFA does not see the boundary, and error next to it is damped less well.",
            ),
        };
        let (explanation, warnings) = (explanation.into(), method.warnings.clone());
        Ok(Validation {
            predicted,
            measured,
            gap,
            verdict,
            explanation,
            cells,
            boundary,
            left_out,
            residuals,
            warnings,
        })
    }
}

/// The unit modes on a periodic grid of every harmonic of the frequencies where `function` is undefined.
fn singular_modes(function: &fourier::Function, extent: Cell) -> Result<Vec<Vec<Complex64>>> {
    let samples = Samples::new(&function.domain, extent[0] as usize, Grid::Vertex)?;
    let defined = function.tabulate(
        samples.len(),
        |k| samples.frequency(k),
        &Progress::default(),
        |evaluator, theta| Ok(evaluator.run(theta)),
    )?;
    let harmonics = fourier::Basis::fine(&[], function.domain.period);
    let frequencies: Vec<[f64; 3]> =
        (0..samples.len()).filter(|&k| !defined[k]).flat_map(|k| harmonics.frequencies(samples.frequency(k))).collect();
    if frequencies.len() as f64 * volume(extent) as f64 > 4e7 {
        return Err(Error::input(format!(
            "{} modes of this grid are singular, too many to leave out; use fewer cells",
            frequencies.len()
        )));
    }
    let size = (volume(extent) as f64).sqrt().recip();
    let mode = |theta: [f64; 3]| {
        cells(extent).map(|k| Complex64::from_polar(size, (0..3).map(|a| theta[a] * f64::from(k[a])).sum())).collect()
    };
    Ok(frequencies.into_iter().map(mode).collect())
}

struct Experiment<'a> {
    method: &'a Method,
    extent: Cell,
    options: &'a ValidationOptions,
    /// Orthonormal modes of one field, which are taken out of the error after every cycle.
    excluded: Vec<Vec<Complex64>>,
    progress: &'a Progress,
}

impl Experiment<'_> {
    /// The factor, whether it has settled, and the residual history.
    fn run<T: Scalar>(&self) -> Result<(f64, bool, Vec<f64>)> {
        let (periodic, cycles) = (self.options.boundary == Boundary::Periodic, self.options.cycles);
        self.progress.start(if periodic { 3 * cycles } else { cycles });
        let mut hierarchy = Hierarchy::<T>::new(self.method, self.extent, periodic, !self.excluded.is_empty())?;
        let mut error: Vec<Complex64> = random_vector(hierarchy.operator.shape().0, self.options.seed);
        self.project(&mut error);
        let residual = |hierarchy: &Hierarchy<T>, error: &[Complex64]| {
            norm(&by_parts(error, |part| hierarchy.operator.apply(part)))
        };

        // The error is rescaled in every cycle, and the history is kept as logarithms.
        let (mut logarithms, mut removed) = (vec![residual(&hierarchy, &error).ln()], 0.0);
        for _ in 0..cycles {
            error = self.cycle(&mut hierarchy, &error);
            let size = norm(&error);
            if !size.is_finite() {
                return Err(Error::computation("the iteration on the matrices overflowed"));
            } else if size < 1e-200 {
                return Ok((0.0, true, history(&logarithms)));
            }
            error.iter_mut().for_each(|entry| *entry /= size);
            removed += size.ln();
            logarithms.push(removed + residual(&hierarchy, &error).max(1e-300).ln());
        }
        let mean = ((logarithms[cycles] - logarithms[cycles - AVERAGED]) / AVERAGED as f64).exp();
        if !periodic {
            return Ok((mean, true, history(&logarithms)));
        }
        let scaled_power = |error: &[Complex64]| {
            (0..POWER).fold(error.to_vec(), |error, _| {
                self.cycle(&mut hierarchy, &error).into_iter().map(|entry| entry / mean).collect()
            })
        };
        let (radius, settled) = spectral_radius(scaled_power, error)?;
        Ok((mean * radius.powf(f64::from(POWER).recip()), settled, history(&logarithms)))
    }

    fn cycle<T: Scalar>(&self, hierarchy: &mut Hierarchy<T>, error: &[Complex64]) -> Vec<Complex64> {
        self.progress.advance(1);
        let mut next = by_parts(error, |part| hierarchy.apply(Some(part), None));
        self.project(&mut next);
        if size_of::<T>() == 8 && error.iter().all(|entry| entry.im == 0.0) {
            next.iter_mut().for_each(|entry| entry.im = 0.0);
        }
        next
    }

    /// Twice, as what is taken out may be far larger than what is left.
    fn project(&self, error: &mut [Complex64]) {
        for mode in self.excluded.iter().chain(&self.excluded) {
            for field in error.chunks_mut(mode.len()) {
                let amplitude: Complex64 = mode.iter().zip(&*field).map(|(mode, entry)| mode.conj() * entry).sum();
                field.iter_mut().zip(mode).for_each(|(entry, mode)| *entry -= amplitude * mode);
            }
        }
    }
}

/// A linear map on a complex vector; if the map is real, on its two parts.
fn by_parts<T: Scalar>(vector: &[Complex64], mut map: impl FnMut(&[T]) -> Vec<T>) -> Vec<Complex64> {
    let first: Vec<T> = vector.iter().map(|&entry| T::from_complex(entry)).collect();
    let mut result: Vec<Complex64> = map(&first).into_iter().map(T::into).collect();
    let rest: Vec<T> = vector.iter().zip(first).map(|(entry, first)| T::from((entry - first.into()).im)).collect();
    if rest.iter().any(|&entry| entry != T::default()) {
        result.iter_mut().zip(map(&rest)).for_each(|(entry, part)| *entry += Complex64::I * part.into());
    }
    result
}

/// The norms relative to the first, for as long as floats can hold them.
fn history(logarithms: &[f64]) -> Vec<f64> {
    logarithms
        .iter()
        .map(|logarithm| logarithm - logarithms[0])
        .take_while(|relative| relative.abs() < 690.0)
        .map(f64::exp)
        .collect()
}
