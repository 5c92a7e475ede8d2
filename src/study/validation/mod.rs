//! The predicted factor beside one measured on matrices.

mod experiment;
mod prediction;
mod wave;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use super::check_count;
use super::command::Validate;
use super::problem::{check_grid, extent, shape};
use crate::case::{Case, Depth};
use crate::method::{Method, Step, common_multiple};
use crate::solver::{Boundary, Budget, Domain};
use crate::{Error, Result};
use experiment::{AVERAGED, Experiment};
use prediction::Prediction;

/// How the measured factor compares with the predicted one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// They agree: to 1e-4 on a periodic grid, and to 10% with walls or with varying coefficients.
    Agrees,
    /// On a periodic grid, they do not.
    Disagrees,
    /// With walls or varying coefficients, the iteration is faster than predicted.
    Faster,
    /// With walls or varying coefficients, it is slower.
    Slower,
}

/// The result of a validation.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Validation {
    /// The maximum over a periodic grid's own frequencies. With walls it is the supremum, and with varying
    /// coefficients the worst supremum of those frozen at a point.
    pub predicted: f64,
    /// The cycle's spectral radius on a periodic grid; otherwise the mean over the last ten cycles.
    pub measured: f64,
    /// With walls or varying coefficients, the factor of the first cycle from a windowed wave of the predicted worst mode.
    pub transient: Option<f64>,
    /// The factor that LFA gives for that wave. It is less than `predicted` if the grid cannot resolve the peak.
    pub transient_predicted: Option<f64>,
    /// With varying coefficients, the point that `predicted` is for.
    pub frozen_at: Option<Vec<f64>>,
    /// `measured` − `predicted`.
    pub gap: f64,
    /// How they compare.
    pub verdict: Verdict,
    /// The verdict in words.
    pub explanation: String,
    /// Cells along the first side.
    pub cells: usize,
    /// Cells in each direction.
    pub shape: Vec<usize>,
    /// The boundary condition, or `Mixed`.
    pub boundary: Boundary,
    /// The boundary conditions in full, as [`Boundaries`](crate::Boundaries) writes them.
    pub boundaries: String,
    /// The singular frequencies of a periodic grid, which both sides leave out with their harmonics.
    pub left_out: usize,
    /// The residual norms of the iteration for b = 0 from a random error, relative to the first.
    pub residuals: Vec<f64>,
    /// The factor of each cycle of that iteration.
    pub factors: Vec<f64>,
    /// The factor of each cycle from the wave.
    pub transient_factors: Vec<f64>,
    /// Reasons to doubt that the result is what was meant.
    pub warnings: Vec<String>,
}

impl Case {
    pub(super) fn run_validate(&self, options: &Validate, seed: u64) -> Result<Validation> {
        let method = &self.method(Depth::Cycle)?;
        self.check_smoother(method)?;
        let varies = method.levels.iter().any(|level| level.medium.is_some());
        let usual = if varies { self.boundaries() } else { Boundary::Periodic.into() };
        let (boundaries, cycles) =
            (options.boundary.clone().unwrap_or(usual), options.cycles.unwrap_or(Validate::CYCLES));
        let is_exact = !varies && boundaries.periodic(method.dimension)?[..method.dimension].iter().all(|&p| p);
        // One cycle is enough for a transient.
        check_count("the cycles", cycles, if is_exact { AVERAGED } else { 1 }..=10_000)?;
        let cells = options.cells.clone().unwrap_or_else(|| usual_cells(method, is_exact, varies).into());
        let extent = extent(method.dimension, &cells.shape())?;
        let domain = &Domain::new(method, extent, &boundaries, &self.progress)?;
        check_grid(method, domain)?;
        Budget::new(method, domain, !method.is_real()).check(if is_exact { Budget::ARNOLDI_VECTORS } else { 12 })?;

        let prediction = match (is_exact, varies) {
            (true, _) => Prediction::on_periodic_grid(self, domain),
            (_, false) => Prediction::supremum(self, domain),
            (_, true) => Prediction::worst_frozen(self, method, domain),
        }?;
        let experiment =
            Experiment { method, domain, cycles, seed, is_exact, prediction: &prediction, progress: &self.progress };
        let measurement = if method.is_real() { experiment.run::<f64>() } else { experiment.run::<Complex64>() };
        let measurement = measurement.map_err(|error| self.locate(error))?;
        if options.transient && measurement.transient_factors.is_empty() {
            return Err(Error::input("only a grid with walls or varying coefficients has one").under("transient"));
        }

        let (predicted, gap) = (prediction.factor, measurement.factor - prediction.factor);
        // Rounding moves the eigenvalues of a nilpotent cycle by its square root.
        let slack = if predicted < 1e-7 { 1e-5 } else { 1e-7 };
        let agrees = gap.abs() <= if is_exact { 1e-4 } else { 0.1 } * predicted + slack;
        let verdict = match () {
            () if agrees => Verdict::Agrees,
            () if is_exact => Verdict::Disagrees,
            () if gap < 0.0 => Verdict::Faster,
            () => Verdict::Slower,
        };
        Ok(Validation {
            predicted,
            measured: measurement.factor,
            transient: measurement.transient_factors.first().copied(),
            transient_predicted: prediction.wave.as_ref().map(|wave| wave.factor),
            frozen_at: prediction.place,
            gap,
            verdict,
            explanation: explanation(verdict, is_exact, varies, measurement.settled).into(),
            cells: extent[0] as usize,
            shape: shape(domain),
            boundary: boundaries.summary(),
            boundaries: boundaries.to_string(),
            left_out: prediction.left_out,
            residuals: measurement.residuals,
            factors: measurement.factors,
            transient_factors: measurement.transient_factors,
            warnings: prediction.warnings,
        })
    }
}

/// On a periodic grid, the unknowns of the Schwarz patches along a side form a dense system. This many take seconds.
const USUAL_SEAM: usize = 600;

/// A small grid that fits the method. Coefficients that vary get the unit domain, as far as that is small.
fn usual_cells(method: &Method, is_exact: bool, varies: bool) -> usize {
    let cells = match method.mesh.filter(|_| varies) {
        Some([h, ..]) => (h.recip().round() as usize).clamp(2, [4096, 256, 32][method.dimension - 1]),
        None if is_exact => {
            let patch = |step: &Step| if let Step::Schwarz(schwarz) = step { schwarz.patches.members.len() } else { 0 };
            let patch = method.finest().steps().flat_map(Step::nested).map(patch).max().unwrap_or(0);
            let fits = |cells: &usize| patch * cells.pow(method.dimension as u32 - 1) <= USUAL_SEAM;
            [64, 32, 16, 8].into_iter().skip([0, 1, 3][method.dimension - 1]).find(fits).unwrap_or(4)
        }
        None => [64, 64, 16][method.dimension - 1],
    };
    cells.next_multiple_of(2 * common_multiple(method.period_from(0)))
}

fn explanation(verdict: Verdict, is_exact: bool, varies: bool, settled: bool) -> &'static str {
    match verdict {
        Verdict::Agrees if is_exact => "The matrices confirm the prediction for this grid's own frequencies.",
        Verdict::Disagrees if settled => {
            "The matrices do not confirm the prediction. If the cycle's norm is huge, their rounding may be the cause."
        }
        Verdict::Disagrees => {
            "The measurement did not settle, so it neither confirms nor refutes the prediction; try fewer cells."
        }
        Verdict::Agrees => {
            "The measured factor is within 10% of the prediction. It may be lower, as a bounded grid lacks some modes \
             and lets the error leave."
        }
        Verdict::Faster if varies => {
            "The iteration is faster than predicted. The prediction is for the worst coefficients everywhere, and the \
             grid has them only in places."
        }
        Verdict::Faster => {
            "The iteration is faster than predicted. LFA is for an infinite grid: a bounded one lacks the longest \
             modes, and sweeps and convection carry the error out through its boundary."
        }
        Verdict::Slower if varies => {
            "The iteration is slower than predicted. Frozen coefficients show neither the boundary nor how fast the \
             coefficients change."
        }
        Verdict::Slower => {
            "The iteration is slower than predicted. LFA does not see the boundary, and error next to it is damped \
             less well."
        }
    }
}
