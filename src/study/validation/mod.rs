//! The predicted factor beside one measured on matrices.

mod experiment;
mod prediction;
#[cfg(test)]
mod tests;
mod verdict;
mod wave;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use super::check_count;
use super::command::Validate;
use super::problem::{check_grid, extent, shape};
use crate::case::{Case, Depth};
use crate::fourier::check_order;
use crate::method::{Method, Step, common_multiple};
use crate::solver::{Boundary, Budget, FiniteDomain, Scalar};
use crate::{Error, Result};
use experiment::{AVERAGED, Experiment, late_mean, norms};
use prediction::Prediction;
pub use verdict::Verdict;
use verdict::{Finding, Trial};

/// The result of a validation.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Validation {
    /// The maximum over a periodic grid's own frequencies. With walls it is the supremum, and with varying
    /// coefficients the worst supremum of those frozen at a point.
    pub predicted: f64,
    /// The grids that `predicted` is for. They are fewer than `grids` if the symbol of the whole cycle is too large.
    pub predicted_grids: usize,
    /// The supremum over all frequencies, which a periodic grid may miss. Such a grid has it beside its own maximum
    /// for up to 256 harmonics times fields.
    pub supremum: Option<f64>,
    /// Whether the factor grows without bound near some frequency. `supremum` is then the largest value that was met.
    pub unbounded: bool,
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
    /// The grids in the cycle.
    pub grids: usize,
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
        self.validate_prediction_of(&self.with_levels_that_fit(method)?, method, options, seed)
    }

    /// The same case with as many of its levels as a symbol has room for.
    fn with_levels_that_fit(&self, method: &Method) -> Result<Self> {
        if check_order(method).is_ok() {
            return Ok(self.clone());
        }
        let mut levels = 2;
        while levels + 1 < method.levels.len() && check_order(&self.method(Depth::Levels(levels + 1))?).is_ok() {
            levels += 1;
        }
        self.with_option("levels", levels)
    }

    /// The matrices of this case's `method` against the symbols of `model`.
    fn validate_prediction_of(
        &self,
        model: &Self,
        method: &Method,
        options: &Validate,
        seed: u64,
    ) -> Result<Validation> {
        self.check_smoother(method)?;
        let varies = method.levels.iter().any(|level| level.medium.is_some());
        let usual = if varies { self.boundaries() } else { Boundary::Periodic.into() };
        let (boundaries, cycles) =
            (options.boundary.clone().unwrap_or(usual), options.cycles.unwrap_or(Validate::CYCLES));
        let (grids, predicted_grids) = (method.levels.len(), model.levels()?);
        let is_periodic = boundaries.periodic(method.dimension)?[..method.dimension].iter().all(|&p| p);
        let is_exact = is_periodic && !varies && predicted_grids == grids;
        // One cycle is enough for a transient.
        check_count("the cycles", cycles, if is_exact { AVERAGED } else { 1 }..=10_000)?;
        let cells = options.cells.clone().unwrap_or_else(|| usual_cells(method, is_exact, varies).into());
        let extent = extent(method.dimension, &cells.shape())?;
        let domain = &FiniteDomain::new(method, extent, &boundaries, &self.progress)?;
        check_grid(method, domain)?;
        Budget::new(method, domain, !method.is_real()).check(if is_exact { Budget::ARNOLDI_VECTORS } else { 12 })?;

        let prediction = match (is_exact, varies) {
            (true, _) => Prediction::on_periodic_grid(model, domain),
            (_, false) => Prediction::supremum(model, domain),
            (_, true) => Prediction::worst_frozen(model, method, domain),
        }?;
        let measure = if method.is_real() { measure::<f64> } else { measure::<Complex64> };
        let measurement =
            measure(self, method, domain, &prediction, cycles, seed).map_err(|error| self.locate(error))?;
        if options.transient && measurement.transient_factors.is_empty() {
            return Err(Error::input("only a grid with walls or varying coefficients has one").under("transient"));
        }
        let Finding { measured, verdict, explanation } = measurement.finding;

        let mut warnings = prediction.warnings;
        if predicted_grids < grids {
            warnings.push(format!(
                "the prediction is for {predicted_grids} of the {grids} grids, as more would couple too many harmonics"
            ));
        }
        if verdict == Verdict::Inconclusive {
            warnings.push("the validation is inconclusive: `measured` cannot be trusted".into());
        }
        Ok(Validation {
            predicted: prediction.factor,
            predicted_grids,
            supremum: prediction.supremum,
            unbounded: prediction.unbounded,
            measured,
            transient: measurement.transient_factors.first().copied(),
            transient_predicted: prediction.wave.as_ref().map(|wave| wave.factor),
            frozen_at: prediction.place,
            gap: measured - prediction.factor,
            verdict,
            explanation,
            cells: extent[0] as usize,
            shape: shape(domain),
            grids,
            boundary: boundaries.summary(),
            boundaries: boundaries.to_string(),
            left_out: prediction.grid.map_or(0, |grid| grid.left_out),
            residuals: norms(&measurement.factors),
            factors: measurement.factors,
            transient_factors: measurement.transient_factors,
            warnings,
        })
    }
}

struct Measurement {
    finding: Finding,
    factors: Vec<f64>,
    transient_factors: Vec<f64>,
}

fn measure<T: Scalar>(
    case: &Case,
    method: &Method,
    domain: &FiniteDomain,
    prediction: &Prediction,
    cycles: usize,
    seed: u64,
) -> Result<Measurement> {
    let experiment = &mut Experiment::<T>::new(method, domain, prediction)?;
    let factors = experiment.factors(&mut experiment.random_error(seed), cycles)?;
    let transient_factors = match &prediction.wave {
        Some(wave) => experiment.early_factors(wave.on(experiment.unknowns()), cycles)?,
        None => Vec::new(),
    };
    let finding = match &prediction.grid {
        Some(grid) => Trial { case, method, domain, prediction, grid }.finding(experiment)?,
        None => verdict::of_late_factor(late_mean(&factors), prediction, domain),
    };
    Ok(Measurement { finding, factors, transient_factors })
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
