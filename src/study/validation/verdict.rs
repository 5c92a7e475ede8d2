//! What the matrices say of a prediction.
//!
//! On a periodic grid LFA is exact, so the spectral radius of the cycle must be the predicted one. A gap refutes it only
//! if the measurement is far more certain than the gap is wide. No start vector here depends on the user's seed.

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::Serialize;

use super::experiment::{Experiment, difference, late_mean};
use super::prediction::{PeriodicGrid, Prediction};
use crate::Result;
use crate::case::{Case, Depth};
use crate::method::Method;
use crate::solver::{FiniteDomain, Radius, Scalar, norm, row_and_column_sizes, spectral_radius};
use crate::spelling::short;

/// The relative gaps that count as agreement, where LFA is exact and where it is not.
const EXACT: f64 = 1e-4;
const ROUGH: f64 = 0.1;
/// Plain cycles come first. They damp most modes and give the scale of the radius.
const FIRST_CYCLES: usize = 20;
/// Arnoldi's method works on this power of the cycle, which spreads out clustered moduli.
const POWER: i32 = 3;
const MAX_PRODUCTS: usize = 600;
/// A gap must be this many times the uncertainty of the measurement to refute.
const MARGIN: f64 = 100.0;
/// A measurement that is all rounding repeats to 1% now and then, but hardly twice.
const REPEATS: u8 = 2;
/// Scaling the operator by so little leaves the cycle as it is, but changes every rounding error.
const NUDGE: f64 = 7e-13;

/// How the measured factor compares with the predicted one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// They agree: to 1e-4 on a periodic grid, and to 10% with walls or with varying coefficients.
    Agrees,
    /// On a periodic grid, the matrices refute the prediction: the gap is 100 times the doubt about the measurement.
    Disagrees,
    /// With walls or varying coefficients, the iteration is faster than predicted.
    Faster,
    /// With walls or varying coefficients, it is slower.
    Slower,
    /// On a periodic grid they differ, but the measurement did not settle or is spoilt by rounding.
    Inconclusive,
}

pub(super) struct Finding {
    pub measured: f64,
    pub verdict: Verdict,
    pub explanation: String,
}

fn agree(measured: f64, predicted: f64, tolerance: f64) -> bool {
    // Rounding moves the eigenvalues of a nilpotent cycle by its square root.
    let slack = if predicted < 1e-7 { 1e-5 } else { 1e-7 };
    (measured - predicted).abs() <= tolerance * predicted + slack
}

/// For a prediction that is only a model of the grid's cycle.
pub(super) fn of_late_factor(measured: f64, prediction: &Prediction, domain: &FiniteDomain) -> Finding {
    let (verdict, statement) = if prediction.unbounded {
        (Verdict::Faster, "The predicted factor is unbounded, and that of a finite grid never is.")
    } else if agree(measured, prediction.factor, ROUGH) {
        (Verdict::Agrees, "The measured factor is within 10% of the prediction.")
    } else if measured < prediction.factor {
        (Verdict::Faster, "The iteration is faster than predicted.")
    } else {
        (Verdict::Slower, "The iteration is slower than predicted.")
    };
    let mut explanation = statement.to_owned();
    if !domain.is_periodic() {
        explanation += " LFA is for an infinite grid, and does not see the walls.";
    }
    if prediction.place.is_some() {
        explanation += " The prediction is for the worst coefficients, as if they held everywhere.";
    }
    Finding { measured, verdict, explanation }
}

/// The cycle of a case on a periodic grid, against the prediction for that grid's own frequencies.
pub(super) struct Trial<'a> {
    pub case: &'a Case,
    pub method: &'a Method,
    pub domain: &'a FiniteDomain,
    pub prediction: &'a Prediction,
    pub grid: &'a PeriodicGrid,
}

/// The modes that a first error is made of.
#[derive(Clone, Copy)]
enum Start {
    AllModes,
    WorstFrequency,
}

impl Trial<'_> {
    pub fn finding<T: Scalar>(&self, experiment: &mut Experiment<T>) -> Result<Finding> {
        let (predicted, mut start) = (self.prediction.factor, Start::AllModes);
        let mut radius = self.radius(experiment, start, 0)?;
        let mut measured = radius.value;
        // In a dense cluster the iteration may never single out the top. The harmonics of one frequency are few, and
        // the cycle keeps an error among them, so there it does.
        if measured < predicted && !agree(measured, predicted, EXACT) {
            start = Start::WorstFrequency;
            radius = self.radius(experiment, start, 0)?;
            measured = measured.max(radius.value);
        }
        let (verdict, explanation) = if agree(measured, predicted, EXACT) {
            (Verdict::Agrees, "The matrices confirm the prediction for this grid's own frequencies.".into())
        } else if let Some(doubt) = self.doubt(experiment, start, radius)? {
            (Verdict::Inconclusive, format!("The matrices neither confirm nor refute the prediction. {doubt}"))
        } else {
            let reason = "The measurement repeats from another start and with other rounding errors.";
            (Verdict::Disagrees, format!("The matrices refute the prediction. {reason}"))
        };
        Ok(Finding { measured, verdict, explanation })
    }

    /// Why a radius that differs from the prediction cannot be trusted to refute it.
    fn doubt<T: Scalar>(&self, experiment: &mut Experiment<T>, start: Start, radius: Radius) -> Result<Option<String>> {
        let allowed = (radius.value - self.prediction.factor).abs() / MARGIN;
        let rounding = self.rounding(experiment, start)?;
        if rounding > allowed.min(EXACT * radius.value.max(self.prediction.factor)) {
            return Ok(Some(format!(
                "Their rounding alone changes a cycle's result by {rounding:.0e} times the error."
            )));
        } else if radius.uncertainty > allowed {
            return Ok(Some("The measurement did not settle.".into()));
        }
        for attempt in 1..=REPEATS {
            let again = self.radius(&mut self.nudged::<T>(attempt)?, start, attempt.into())?.value;
            if (again - radius.value).abs() > allowed {
                let (first, again) = (short(radius.value), short(again));
                return Ok(Some(format!(
                    "From another start and with other rounding errors, {first} becomes {again}."
                )));
            }
        }
        let ill_conditioned =
            "The method is too close to singular at some of this grid's frequencies for double precision.";
        Ok(self.grid.is_ill_conditioned.then(|| ill_conditioned.into()))
    }

    /// The most that other rounding errors change the result of one of the first cycles, relative to its error. Later
    /// cycles matter, as they act on the modes that rounding has bred.
    fn rounding<T: Scalar>(&self, experiment: &mut Experiment<T>, start: Start) -> Result<f64> {
        let (mut nudged, weights) = (self.nudged::<T>(1)?, field_weights(self.method));
        let size = |error: &[Complex64]| norm(&weighted(error, &weights));
        let (mut error, mut most) = (self.first_error(experiment, start, 0), 0.0_f64);
        for _ in 0..FIRST_CYCLES {
            let next = experiment.cycle(&error)?;
            most = most.max(size(&difference(&next, &nudged.cycle(&error)?)) / size(&error));
            let length = size(&next).max(f64::MIN_POSITIVE);
            error = next.into_iter().map(|entry| entry / length).collect();
        }
        Ok(most)
    }

    /// The same cycle but for its rounding errors, which differ for each `attempt`.
    fn nudged<T: Scalar>(&self, attempt: u8) -> Result<Experiment<'_, T>> {
        let mut method = self.case.method(Depth::Cycle)?;
        for level in &mut method.levels {
            level.operator = level.operator.scaled(1.0 + NUDGE * f64::from(attempt));
        }
        Experiment::new(&method, self.domain, self.prediction)
    }

    fn first_error<T: Scalar>(&self, experiment: &Experiment<T>, start: Start, seed: u64) -> Vec<Complex64> {
        match start {
            Start::AllModes => experiment.random_error(seed),
            Start::WorstFrequency => self.grid.worst_harmonics(experiment.unknowns(), seed),
        }
    }

    fn radius<T: Scalar>(&self, experiment: &mut Experiment<T>, start: Start, seed: u64) -> Result<Radius> {
        let mut error = self.first_error(experiment, start, seed);
        let scale = late_mean(&experiment.factors(&mut error, FIRST_CYCLES)?);
        if scale == 0.0 {
            return Ok(Radius::default());
        }
        let weights = field_weights(self.method);
        let inverse_weights: Vec<f64> = weights.iter().map(|weight| weight.recip()).collect();
        let scaled_power = |start: &[Complex64]| {
            let mut error = weighted(start, &inverse_weights);
            for _ in 0..POWER {
                error = experiment.cycle(&error)?.into_iter().map(|entry| entry / scale).collect();
            }
            Ok(weighted(&error, &weights))
        };
        let power = spectral_radius(scaled_power, weighted(&error, &weights), MAX_PRODUCTS, &self.domain.progress)?;
        let root = |radius: f64| scale * radius.powf(f64::from(POWER).recip());
        Ok(Radius { value: root(power.value), uncertainty: root(power.value + power.uncertainty) - root(power.value) })
    }
}

/// The weight of each field in the equations. Without them a pressure whose unit is small would be all that a norm
/// sees, and Arnoldi's method would settle before the velocities had.
fn field_weights(method: &Method) -> Vec<f64> {
    let rows = method.finest().operator.entries().chunk_by(|a, b| (a.0.row, a.0.cell) == (b.0.row, b.0.cell));
    let moduli =
        rows.clone().enumerate().flat_map(|(row, own)| own.iter().map(move |(c, x)| (row, c.column, x.magnitude())));
    let [_, weights] = row_and_column_sizes([rows.count(), method.unknowns.len()], moduli);
    weights.into_iter().map(|weight| if weight > 0.0 { weight } else { 1.0 }).collect()
}

/// Each field of an error on a periodic grid times its weight.
fn weighted(error: &[Complex64], weights: &[f64]) -> Vec<Complex64> {
    let fields = error.chunks(error.len() / weights.len()).zip(weights);
    fields.flat_map(|(field, weight)| field.iter().map(move |entry| entry * weight)).collect()
}
