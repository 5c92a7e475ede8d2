//! A proved upper bound on a factor.

use schemars::JsonSchema;
use serde::Serialize;

use super::analysis::{Analysis, Objective};
use crate::fourier::{Measure, Peak, Quantity, SmoothingSymbol, TracedSymbol};
use crate::method::Step;
use crate::proof::{EXCLUDED, prove};
use crate::{Error, Progress, Result};

/// The most modes in a symbol that a proof is tried for.
const MAX_ORDER: usize = 64;
const GAPS: std::ops::RangeInclusive<f64> = 1e-8..=10.0;
/// The boxes aim at this share of the gap, so that the bound is still within it when it is printed, rounded upwards.
const AIM: f64 = 0.98;

/// An upper bound on a factor over all frequencies, which holds in spite of rounding.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Proof {
    /// Whether the bound is as near to the factor as was asked.
    pub status: ProofStatus,
    /// The bound. An open proof has a weaker one, or none.
    pub upper: Option<f64>,
    /// The half-width of the box that is left out about each singular frequency; 0 if only those themselves are.
    pub excluded: f64,
    /// How many boxes of frequencies were tried.
    pub boxes: usize,
    /// A frequency in the worst box of an open proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_at: Option<Vec<f64>>,
    /// What is taken as exact.
    pub given: String,
}

/// How a proof has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProofStatus {
    /// The bound is within the gap.
    Proved,
    /// The budget ran out, or a pole was met.
    Open,
}

impl Analysis {
    /// Refuses a proof that cannot be tried, before any work is done.
    pub(super) fn check_provable(&self, gap: f64) -> Result<()> {
        if !GAPS.contains(&gap) {
            let cause = format!("must be from {:e} to {}, not {gap:?}", GAPS.start(), GAPS.end());
            return Err(Error::input(cause).within("prove-to"));
        }
        match self.function.domain.period.volume() * self.method.unknowns.len() {
            order if order > MAX_ORDER => {
                Err(Error::input(format!("the symbol couples {order} modes; for a proof the limit is {MAX_ORDER}")))
            }
            _ => Ok(()),
        }
    }

    /// Raises `peak` if the proof finds a higher value.
    pub(super) fn prove(&self, peak: &mut Peak, gap: f64, progress: &Progress) -> Result<Proof> {
        let method = &self.method;
        let (quantity, measure) = match self.objective {
            Objective::Smoothing => {
                (Quantity::Smoothing(SmoothingSymbol::new(method, Measure::Radius)?.powers), Measure::Radius)
            }
            Objective::TwoGrid => (Quantity::Cycle, Measure::Radius),
            Objective::Norm => (Quantity::Cycle, Measure::Norm),
        };
        let recording = TracedSymbol::rigorous(method, quantity)?.recording(measure);
        let enclosed = prove(recording, &self.function, peak, AIM * gap, progress)?;

        let mut steps = method.levels.iter().flat_map(|level| level.steps()).flat_map(Step::nested);
        let given = match steps.any(|step| matches!(step, Step::Ilu(_))) {
            true => "the stencils, the weights and the limit factors of ILU as they are stored",
            false => "the stencils and weights as they are stored",
        };
        // A limit may lie in the box that is left out, and above all the rest.
        let upper = if enclosed.excludes { enclosed.upper.max(peak.value) } else { enclosed.upper };
        Ok(Proof {
            status: if enclosed.open_at.is_none() { ProofStatus::Proved } else { ProofStatus::Open },
            upper: Some(upper).filter(|upper| upper.is_finite()),
            excluded: if enclosed.excludes { EXCLUDED } else { 0.0 },
            boxes: enclosed.boxes,
            open_at: enclosed.open_at.map(|theta| theta[..method.dimension].to_vec()),
            given: given.into(),
        })
    }
}
